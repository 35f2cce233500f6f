// The scale factor bands of layer III (ISO/IEC 11172-3, table B.8, and ISO/IEC 13818-3, table B.2).

import { Bytes } from '../memory/views';

export const SUBBANDS = 32;
/** The frequency lines of one subband in a granule, which are also its samples. */
export const SUBBAND_LINES = 18;
export const LINES = SUBBANDS * SUBBAND_LINES;
export const LONG_BANDS = 22;
export const SHORT_BANDS = 13;

const LONG_WIDTHS = changetype<Bytes>(
  memory.data<u8>([
    // 44.1 kHz
    4, 4, 4, 4, 4, 4, 6, 6, 8, 8, 10, 12, 16, 20, 24, 28, 34, 42, 50, 54, 76, 158,
    // 48 kHz
    4, 4, 4, 4, 4, 4, 6, 6, 6, 8, 10, 12, 16, 18, 22, 28, 34, 40, 46, 54, 54, 192,
    // 32 kHz
    4, 4, 4, 4, 4, 4, 6, 6, 8, 10, 12, 16, 20, 24, 30, 38, 46, 56, 68, 84, 102, 26,
    // 22.05 kHz
    6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54,
    // 24 kHz
    6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 18, 22, 26, 32, 38, 46, 54, 62, 70, 76, 36,
    // 16 kHz
    6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54,
    // 11.025 kHz
    6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54,
    // 12 kHz
    6, 6, 6, 6, 6, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 38, 46, 52, 60, 68, 58, 54,
    // 8 kHz
    12, 12, 12, 12, 12, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 76, 90, 2, 2, 2, 2, 2,
  ]),
);

const SHORT_WIDTHS = changetype<Bytes>(
  memory.data<u8>([
    // 44.1 kHz
    4, 4, 4, 4, 6, 8, 10, 12, 14, 18, 22, 30, 56,
    // 48 kHz
    4, 4, 4, 4, 6, 6, 10, 12, 14, 16, 20, 26, 66,
    // 32 kHz
    4, 4, 4, 4, 6, 8, 12, 16, 20, 26, 34, 42, 12,
    // 22.05 kHz
    4, 4, 4, 6, 6, 8, 10, 14, 18, 26, 32, 42, 18,
    // 24 kHz
    4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 32, 44, 12,
    // 16 kHz
    4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18,
    // 11.025 kHz
    4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18,
    // 12 kHz
    4, 4, 4, 6, 8, 10, 12, 14, 18, 24, 30, 40, 18,
    // 8 kHz
    8, 8, 8, 12, 16, 20, 24, 28, 36, 2, 2, 2, 26,
  ]),
);

/** What the flag `preflag` adds to the scale factor of each long band (table B.6). */
export const PREEMPHASIS = changetype<Bytes>(
  memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 3, 2, 0]),
);

/** The lines in each band of a long block. `rate` is that of a `Header`. */
export function longWidths(rate: i32): Bytes {
  return LONG_WIDTHS.from(rate * LONG_BANDS);
}

/** The lines in each band of one of the three windows of a short block. */
export function shortWidths(rate: i32): Bytes {
  return SHORT_WIDTHS.from(rate * SHORT_BANDS);
}
