// Widths of the bands in spectral lines. Each list ends with a zero.

import { Bytes } from '../../memory/views';

const WIDTHS_2P5MS_8K = changetype<Bytes>(
  memory.data<u8>([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0]),
);

const WIDTHS_2P5MS_16K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2,
    0,
  ]),
);

const WIDTHS_2P5MS_24K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2,
    3, 3, 3, 3, 4, 0,
  ]),
);

const WIDTHS_2P5MS_32K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3,
    3, 3, 4, 4, 4, 4, 4, 5, 0,
  ]),
);

const WIDTHS_2P5MS_48K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4,
    4, 4, 4, 4, 5, 5, 5, 6, 7, 0,
  ]),
);

const WIDTHS_2P5MS_48K_HR = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4,
    4, 4, 5, 5, 6, 6, 6, 7, 8, 8, 0,
  ]),
);

const WIDTHS_2P5MS_96K_HR = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4, 5, 5, 6, 6,
    6, 7, 8, 8, 9, 10, 10, 12, 12, 13, 15, 15, 17, 19, 0,
  ]),
);

const WIDTHS_5MS_8K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 2, 0,
  ]),
);

const WIDTHS_5MS_16K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2,
    2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 0,
  ]),
);

const WIDTHS_5MS_24K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3,
    3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 7, 0,
  ]),
);

const WIDTHS_5MS_32K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3,
    3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 7, 7, 7, 8, 8, 9, 9, 0,
  ]),
);

const WIDTHS_5MS_48K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3,
    4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 8, 8, 8, 9, 10, 10, 11, 11, 13, 0,
  ]),
);

const WIDTHS_5MS_48K_HR = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4,
    4, 5, 5, 5, 6, 6, 7, 7, 7, 8, 9, 9, 9, 11, 11, 12, 13, 13, 15, 16, 0,
  ]),
);

const WIDTHS_5MS_96K_HR = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 6,
    6, 7, 8, 8, 9, 9, 11, 11, 12, 13, 14, 15, 17, 18, 19, 21, 23, 25, 26, 29, 31, 34, 37, 0,
  ]),
);

const WIDTHS_7P5MS_8K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0,
  ]),
);

const WIDTHS_7P5MS_16K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2,
    2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 5, 5, 0,
  ]),
);

const WIDTHS_7P5MS_24K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2,
    2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 6, 6, 7, 7, 7, 7, 8, 8, 9, 0,
  ]),
);

const WIDTHS_7P5MS_32K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3,
    3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 7, 7, 8, 8, 9, 9, 10, 10, 11, 12, 12, 13, 0,
  ]),
);

const WIDTHS_7P5MS_48K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3,
    3, 4, 4, 4, 4, 4, 5, 5, 5, 6, 6, 6, 7, 7, 7, 8, 9, 9, 10, 10, 11, 11, 12, 13, 14, 15, 15, 17, 17, 0,
  ]),
);

const WIDTHS_10MS_8K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 0,
  ]),
);

const WIDTHS_10MS_16K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2,
    2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5, 6, 6, 6, 7, 7, 7, 0,
  ]),
);

const WIDTHS_10MS_24K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3,
    3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 12, 13, 0,
  ]),
);

const WIDTHS_10MS_32K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3,
    4, 4, 4, 4, 4, 5, 5, 5, 6, 6, 6, 7, 7, 8, 8, 9, 9, 9, 10, 11, 12, 12, 13, 14, 14, 16, 16, 18, 18, 0,
  ]),
);

const WIDTHS_10MS_48K = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4,
    4, 4, 5, 5, 5, 6, 6, 7, 7, 7, 8, 8, 9, 10, 10, 11, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 23, 25, 0,
  ]),
);

const WIDTHS_10MS_48K_HR = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4,
    5, 5, 6, 6, 6, 6, 7, 8, 8, 9, 9, 10, 11, 11, 13, 13, 14, 15, 15, 18, 18, 19, 21, 23, 24, 25, 27, 30, 31,
    0,
  ]),
);

const WIDTHS_10MS_96K_HR = changetype<Bytes>(
  memory.data<u8>([
    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 7, 7, 7,
    8, 9, 9, 10, 11, 12, 13, 13, 15, 17, 17, 19, 21, 22, 24, 26, 29, 30, 33, 36, 39, 42, 45, 50, 53, 58, 62,
    68, 73, 0,
  ]),
);

/** `column` counts 8, 16, 24, 32 and 48 kHz, then 48 and 96 kHz in high resolution. */
export function bandWidths(steps: i32, column: i32): Bytes {
  switch (steps * 10 + column) {
    case 10:
      return WIDTHS_2P5MS_8K;
    case 11:
      return WIDTHS_2P5MS_16K;
    case 12:
      return WIDTHS_2P5MS_24K;
    case 13:
      return WIDTHS_2P5MS_32K;
    case 14:
      return WIDTHS_2P5MS_48K;
    case 15:
      return WIDTHS_2P5MS_48K_HR;
    case 16:
      return WIDTHS_2P5MS_96K_HR;
    case 20:
      return WIDTHS_5MS_8K;
    case 21:
      return WIDTHS_5MS_16K;
    case 22:
      return WIDTHS_5MS_24K;
    case 23:
      return WIDTHS_5MS_32K;
    case 24:
      return WIDTHS_5MS_48K;
    case 25:
      return WIDTHS_5MS_48K_HR;
    case 26:
      return WIDTHS_5MS_96K_HR;
    case 30:
      return WIDTHS_7P5MS_8K;
    case 31:
      return WIDTHS_7P5MS_16K;
    case 32:
      return WIDTHS_7P5MS_24K;
    case 33:
      return WIDTHS_7P5MS_32K;
    case 34:
      return WIDTHS_7P5MS_48K;
    case 40:
      return WIDTHS_10MS_8K;
    case 41:
      return WIDTHS_10MS_16K;
    case 42:
      return WIDTHS_10MS_24K;
    case 43:
      return WIDTHS_10MS_32K;
    case 44:
      return WIDTHS_10MS_48K;
    case 45:
      return WIDTHS_10MS_48K_HR;
    default:
      return WIDTHS_10MS_96K_HR;
  }
}
