// The scale factor bands (ISO/IEC 14496-3, subpart 4). Each band is a whole number of quads, which are
// four lines of the spectrum. Frames of 960 samples have the same bands, cut off at their last line.

import { Bytes, Ints } from '../memory/views';

/** The lowest sample rate that uses each row of the tables below. */
const LOWEST_RATES = changetype<Ints>(memory.data<i32>([75132, 55426, 46009, 37566, 27713, 18783, 9391, 0]));

/** The widths in quads. A row ends when they add up to 1024 lines. */
// biome-ignore format: a table
const LONG_WIDTHS = changetype<Bytes>(memory.data<u8>([
  // 88.2 and 96 kHz
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 6, 7, 9, 11, 16, 16, 16, 16,
  16, 16, 16, 16, 16, 16, 16,
  // 64 kHz
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6, 6, 7, 9, 10, 10, 10, 10, 10,
  10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10,
  // 48 kHz
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 8, 8, 8, 8,
  8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 24,
  // 44.1 kHz
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 8, 8, 8, 8,
  8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 24,
  // 32 kHz
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 8, 8, 8, 8,
  8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8,
  // 22.05 and 24 kHz
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 7, 8,
  9, 9, 10, 11, 12, 13, 13, 16, 16, 16, 16, 16,
  // 11.025 to 16 kHz
  2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 6, 6, 7, 7, 8, 9, 10, 10,
  11, 12, 13, 14, 15, 16, 16, 16,
  // 8 kHz
  3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 7, 8, 9, 9, 10, 11,
  12, 13, 14, 15, 16, 20,
]));

/** The same for the 128 lines of a short window. */
// biome-ignore format: a table
const SHORT_WIDTHS = changetype<Bytes>(memory.data<u8>([
  // 88.2 and 96 kHz
  1, 1, 1, 1, 1, 1, 2, 2, 2, 4, 7, 9,
  // 64 kHz
  1, 1, 1, 1, 1, 1, 2, 2, 2, 4, 7, 9,
  // 48 kHz
  1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4,
  // 44.1 kHz
  1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4,
  // 32 kHz
  1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4,
  // 22.05 and 24 kHz
  1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5,
  // 11.025 to 16 kHz
  1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3, 3, 4, 5, 5,
  // 8 kHz
  1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 4, 5, 5,
]));

const LONG_TNS_BANDS = changetype<Bytes>(memory.data<u8>([31, 34, 40, 42, 51, 46, 42, 39]));
const SHORT_TNS_BANDS = changetype<Bytes>(memory.data<u8>([9, 10, 14, 14, 14, 14, 14, 14]));

const MAX_BANDS = 51;

/** The bands of a long or a short window at one sample rate. */
@unmanaged
export class Bands {
  count: i32;
  /** Temporal noise shaping leaves the bands from this one on as they are. */
  tnsCount: i32;
  /** The lines of one window. */
  lines: i32;

  /** The first quad of each band, and then the end of the last. */
  @inline
  get starts(): Ints {
    return changetype<Ints>(changetype<usize>(this) + offsetof<Bands>());
  }

  start(sampleRate: i32, frameLength: i32, isShort: bool): void {
    let widths = isShort ? SHORT_WIDTHS : LONG_WIDTHS;
    let row = 0;
    for (; sampleRate < LOWEST_RATES[row]; row++) {
      for (let left = isShort ? 32 : 256; left > 0; widths = widths.from(1)) left -= widths[0];
    }
    this.lines = isShort ? frameLength >> 3 : frameLength;
    const quads = this.lines >> 2;
    let count = 0;
    for (let at = 0; at < quads; at += widths[count++]) this.starts[count] = at;
    this.starts[count] = quads;
    this.count = count;
    this.tnsCount = isShort ? SHORT_TNS_BANDS[row] : LONG_TNS_BANDS[row];
  }
}

export const BANDS_BYTES = i32(offsetof<Bands>()) + 4 * (MAX_BANDS + 1);
