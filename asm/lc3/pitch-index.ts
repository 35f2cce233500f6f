// The 9-bit code of a pitch lag. Lags count quarter samples at 12.8 kHz, and are coded to a quarter
// of a sample from 32, to a half from 127, and to a whole sample from 157 to 228.

export const MIN_LAG = 32;
export const MAX_LAG = 228;

/** The step, in quarters, between the lags that can be coded around a whole lag. */
export function lagResolution(wholeLag: i32): i32 {
  return wholeLag < 127 ? 1 : wholeLag < 157 ? 2 : 4;
}

export function indexOfLag(quarters: i32): i32 {
  if (quarters < 4 * 127) return quarters - 4 * MIN_LAG;
  return quarters < 4 * 157 ? (quarters >> 1) + 126 : (quarters >> 2) + 283;
}

export function lagOfIndex(index: i32): i32 {
  if (index < 380) return index + 4 * MIN_LAG;
  return index < 440 ? (index - 126) << 1 : (index - 283) << 2;
}
