// Which quantizers the subbands of layers I and II can have (ISO/IEC 11172-3, tables B.2a to B.2d, and
// ISO/IEC 13818-3, table B.1).

import { Bytes, Words } from '../../memory/views';
import { header } from '../header';

/** The lists of quantizers, each by its number of levels. An allocation of 0, which has no entry, means silence. */
const LEVELS = changetype<Words>(
  memory.data<u16>([
    // From 0: layer I, where the last allocation is forbidden, and the lowest subbands of tables B.2a and B.2b
    3,
    7, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767, 65535,
    // From 15: the next subbands of those tables
    3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 65535,
    // From 30: their high subbands
    3, 5, 7, 9, 15, 31, 65535,
    // From 37: their highest subbands
    3, 5, 65535,
    // From 40: tables B.2c and B.2d, and all but the lowest subbands at the low rates
    3, 5, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767,
    // From 55: the lowest subbands at the low rates
    3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383,
  ]),
);

/** Subbands that are alike. */
@unmanaged
export class Run {
  /** The subband after the last of them. */
  end: u8;
  /** The bits of an allocation. */
  bits: u8;
  list: u8;

  @inline
  get next(): Run {
    return changetype<Run>(changetype<usize>(this) + offsetof<Run>());
  }

  @inline
  levels(allocation: i32): i32 {
    return allocation === 0 ? 0 : LEVELS[i32(this.list) + allocation - 1];
  }
}

const LAYER1_RUNS = memory.data<u8>([32, 4, 0]);
const HIGH_BITRATE_RUNS = memory.data<u8>([3, 4, 0, 11, 4, 15, 23, 3, 30, 30, 2, 37]);
const LOW_BITRATE_RUNS = memory.data<u8>([2, 4, 40, 12, 3, 40]);
const LOW_RATE_RUNS = memory.data<u8>([4, 4, 55, 11, 3, 40, 30, 2, 40]);

/** For mono and stereo, the bitrate indices that give each channel 56 kbit/s, and then 96. */
const THRESHOLDS = changetype<Bytes>(memory.data<u8>([3, 7, 6, 10]));
const RATE_48000 = 1;
const RATE_32000 = 2;

/** Whether the bitrate reaches threshold 0 or 1. The free format reaches both. */
function reaches(threshold: i32): bool {
  return (
    header.bitrateIndex === 0 || header.bitrateIndex >= i32(THRESHOLDS[2 * threshold + header.channels - 1])
  );
}

export function firstRun(): Run {
  if (header.layer === 1) return changetype<Run>(LAYER1_RUNS);
  if (header.isLowRate) return changetype<Run>(LOW_RATE_RUNS);
  return changetype<Run>(reaches(0) ? HIGH_BITRATE_RUNS : LOW_BITRATE_RUNS);
}

/** The subbands that the frame has an allocation for. */
export function codedSubbands(): i32 {
  if (header.layer === 1) return 32;
  if (header.isLowRate) return 30;
  if (!reaches(0)) return header.rate === RATE_32000 ? 12 : 8;
  return reaches(1) && header.rate !== RATE_48000 ? 30 : 27;
}
