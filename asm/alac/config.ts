// The ALACSpecificConfig, as it lies in a file. Only its fields of one byte are read here.

@unmanaged
export class Config {
  bigEndianFrameLength: u32;
  version: u8;
  bits: u8;
  /** How fast the mean of the residual's size follows it, in 1/512. */
  meanRate: u8;
  /** The mean with which each channel starts, in 1/512. */
  firstMean: u8;
  maxRiceParameter: u8;
  channels: u8;
}

/** The three bits that each element of a packet starts with. */
export const enum Tag {
  Single = 0,
  Pair = 1,
  LowFrequency = 3,
  Data = 4,
  Fill = 6,
  End = 7,
}

export const MAX_CHANNELS = 8;

/** For each number of channels, the place in WAV order of each channel of a packet, which starts with the centre. */
// biome-ignore format: a table
const PLACES = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0,
  0, 1, 0, 0, 0, 0, 0, 0,
  2, 0, 1, 0, 0, 0, 0, 0,
  2, 0, 1, 3, 0, 0, 0, 0,
  2, 0, 1, 3, 4, 0, 0, 0,
  2, 0, 1, 4, 5, 3, 0, 0,
  2, 0, 1, 4, 5, 6, 3, 0,
  2, 6, 7, 0, 1, 4, 5, 3,
]);

export function placeOf(channel: i32, channels: i32): i32 {
  return load<u8>(PLACES + MAX_CHANNELS * (channels - 1) + channel);
}
