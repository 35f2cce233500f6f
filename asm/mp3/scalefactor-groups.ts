// The four groups in which layer III codes its scale factors (ISO/IEC 11172-3, 2.4.2.7, and ISO/IEC 13818-3, 2.4.3.2).

import { Bytes } from '../memory/views';

/** The bits of the first two groups and of the last two in MPEG 1, a hexadecimal digit each. */
export const MPEG1_BITS = changetype<Bytes>(
  memory.data<u8>([
    0x00, 0x01, 0x02, 0x03, 0x30, 0x11, 0x12, 0x13, 0x21, 0x22, 0x23, 0x31, 0x32, 0x33, 0x42, 0x43,
  ]),
);

/** The scale factors in each group, for long, short and mixed blocks. Each way of coding them has a row. */
export const GROUP_SIZES = changetype<Bytes>(
  memory.data<u8>([
    // MPEG 1
    6, 5, 5, 5, 9, 9, 9, 9, 8, 9, 9, 9,
    // The low rates, with scalefac_compress below 400
    6, 5, 5, 5, 9, 9, 9, 9, 6, 9, 9, 9,
    // Below 500
    6, 5, 7, 3, 9, 9, 12, 6, 6, 9, 12, 6,
    // From 500 on
    11, 10, 0, 0, 18, 18, 0, 0, 15, 18, 0, 0,
    // Intensity positions at the low rates, with half of scalefac_compress below 180
    7, 7, 7, 0, 12, 12, 12, 0, 6, 15, 12, 0,
    // Below 244
    6, 6, 6, 3, 12, 9, 9, 6, 6, 12, 9, 6,
    // From 244 on
    8, 8, 5, 0, 15, 12, 9, 0, 6, 18, 9, 0,
  ]),
);
