// Brings a plane to another size and range, for files whose pictures are not as the output needs them.

import { Bytes } from '../../memory/views';

/** Where the centre of a sample lies in a row of another length, in 256ths. */
function placeOf(index: i32, length: i32, sourceLength: i32): i32 {
  const centre = i32((i64(2 * index + 1) * sourceLength * 128) / length) - 128;
  return max(min(centre, 256 * (sourceLength - 1)), 0);
}

function between(pair: Bytes, part: i32): i32 {
  return 256 * i32(pair[0]) + part * (i32(pair[1]) - i32(pair[0]));
}

/** Interpolates linearly, and maps 0 and 255 to `low` and `high`. The source needs a spare row after it. */
export function scalePlane(
  source: Bytes,
  sourceWidth: i32,
  sourceHeight: i32,
  target: Bytes,
  width: i32,
  height: i32,
  low: i32,
  high: i32,
): void {
  const gain = f32(high - low) / f32(255.0 * 65536);
  const step = (i64(sourceWidth) << 32) / width;
  for (let row = 0; row < height; row++) {
    const y = placeOf(row, height, sourceHeight);
    const upper = source.from((y >> 8) * sourceWidth);
    for (let column = 0, centre = (step - (i64(1) << 32)) >> 1; column < width; column++, centre += step) {
      const x = max(min(i32(centre >> 24), 256 * (sourceWidth - 1)), 0);
      const above = between(upper.from(x >> 8), x & 255);
      const value = 256 * above + (y & 255) * (between(upper.from(sourceWidth + (x >> 8)), x & 255) - above);
      target[row * width + column] = u8(low + i32(f32(value) * gain + 0.5));
    }
  }
}
