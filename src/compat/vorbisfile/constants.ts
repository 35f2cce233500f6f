// The codes of vorbis/codec.h.

export const OV_FALSE = -1;
export const OV_EOF = -2;
export const OV_HOLE = -3;
export const OV_EREAD = -128;
export const OV_EFAULT = -129;
export const OV_EIMPL = -130;
export const OV_EINVAL = -131;
export const OV_ENOTVORBIS = -132;
export const OV_EBADHEADER = -133;
export const OV_EVERSION = -134;
export const OV_ENOTAUDIO = -135;
export const OV_EBADPACKET = -136;
export const OV_EBADLINK = -137;
export const OV_ENOSEEK = -138;
