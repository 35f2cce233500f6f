// The matrix product of the small network that tells speech from music.

import { mulAdd } from '../dsp/simd';
import { putFirst } from '../dsp/vector';
import { Floats, View } from '../memory/views';

/** output[row] += Σ weights[column * stride + row] * x[column] */
export function addProduct(
  output: Floats,
  weights: View<i8>,
  rows: i32,
  columns: i32,
  stride: i32,
  x: Floats,
): void {
  for (let row = 0; row < rows; row += 8) {
    let low = output.vec(row);
    let high = output.vec(row + 4);
    for (let column = 0, at = weights.from(row); column < columns; column++, at = at.from(stride)) {
      const eight = v128.load8x8_s(at.address);
      low = mulAdd(low, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(eight)), x.splat(column));
      high = mulAdd(high, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(eight)), x.splat(column));
    }
    putFirst(output.from(row), low, rows - row);
    putFirst(output.from(row + 4), high, rows - row - 4);
  }
}
