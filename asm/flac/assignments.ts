// The assignments of channels that are coupled (RFC 9639, section 9.1.3). Lower numbers count independent channels.

export const LEFT_SIDE = 8;
export const SIDE_RIGHT = 9;
export const MID_SIDE = 10;
