// Maps values between 20 and 34 stereo bands (ISO/IEC 14496-3, 8.6.4.6.1).

import { add, choose, splat, zeros } from '../../../dsp/simd';
import { Bytes, Floats } from '../../../memory/views';
import { bandCount, MANY_BANDS } from './state';

/** For each band, the number of bands whose mean it takes, and then those bands. */
const TO_FEW = changetype<Bytes>(
  memory.data<u8>([
    3, 0, 0, 1, 3, 1, 2, 2, 3, 3, 3, 4, 3, 4, 5, 5, 2, 6, 7, 2, 8, 9, 1, 10, 1, 11, 2, 12, 13, 2, 14, 15, 1,
    16, 1, 17, 1, 18, 1, 19, 2, 20, 21, 2, 22, 23, 2, 24, 25, 2, 26, 27, 4, 28, 29, 30, 31, 2, 32, 33,
  ]),
);
const TO_MANY = changetype<Bytes>(
  memory.data<u8>([
    1, 0, 2, 0, 1, 1, 1, 1, 2, 2, 2, 3, 1, 3, 1, 4, 1, 4, 1, 5, 1, 5, 1, 6, 1, 7, 1, 8, 1, 8, 1, 9, 1, 9, 1,
    10, 1, 11, 1, 12, 1, 13, 1, 14, 1, 14, 1, 15, 1, 15, 1, 16, 1, 16, 1, 17, 1, 17, 1, 18, 1, 18, 1, 18, 1,
    18, 1, 19, 1, 19,
  ]),
);

const mapped = changetype<Floats>(memory.data(MANY_BANDS * 16, 16));

/** Maps the lanes in `mask` of a vector for each band, in place. The vectors lie `stride` floats apart. */
export function mapBands(values: Floats, stride: i32, mask: v128, toMany: bool): void {
  const count = bandCount(toMany);
  let list = toMany ? TO_MANY : TO_FEW;
  for (let band = 0; band < count; band++) {
    const terms = i32(list[0]);
    let sum = zeros();
    for (let i = 1; i <= terms; i++) sum = add(sum, values.vec(stride * i32(list[i])));
    mapped.setVec(4 * band, f32x4.div(sum, splat(f32(terms))));
    list = list.from(1 + terms);
  }
  for (let band = 0; band < count; band++) {
    values.setVec(stride * band, choose(mask, mapped.vec(4 * band), values.vec(stride * band)));
  }
}
