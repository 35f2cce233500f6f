// A band that is split in two, by channel or by halves, has the ratio of their lengths coded as an angle.

import { dot } from '../dsp/correlation';
import { Floats } from '../memory/views';
import { cosine, logAbove, QUARTER_TURN } from './integer-math';
import { codeTriangular, codeUniform, encoding } from './symbols';

const OFFSET = 18;

@unmanaged
class Angle {
  value: i32;
  /** What coding it is reckoned to have cost, in eighths of a bit. */
  cost: i32;
  first: f32;
  second: f32;
  /** How many eighths of a bit the second part should get more than the first. */
  tilt: i32;
}

/** The last one that was coded. */
export const angle = changetype<Angle>(memory.data(offsetof<Angle>(), 8));

/** The bits of the angle between two parts of `lines` each. `logLines` is in eighths. */
export function precisionFor(lines: i32, logLines: i32, eighths: i32, isStereo: bool): i32 {
  const freedom = 2 * lines - 1 - i32(isStereo && lines > 2);
  const bits = min((eighths + freedom * (logLines - OFFSET)) / (8 * freedom), (eighths >> 4) - 1);
  return min(max(bits, 0), 14);
}

/** Halving the angle twice makes the arc tangent's series short. */
function measure(x: Floats, y: Floats, lines: i32): i32 {
  const first: f32 = dot(x, x, lines) + 1e-15;
  const second: f32 = dot(y, y, lines) + 1e-15;
  const half = sqrt(second) / (sqrt(first) + sqrt(first + second));
  const t: f32 = half / (sqrt<f32>(half * half + 1) + 1);
  const square = t * t;
  const arc: f32 = t * (((square * (square * 0.0798 - 0.1385) + 0.19974) * square - 0.33333) * square + 1);
  return min(i32(arc * 41721.51 + 0.5), QUARTER_TURN);
}

/** Fills `angle`. `isEven` is for parts of which neither is expected to be like the other. */
export function codeAngle(x: Floats, y: Floats, lines: i32, bits: i32, isEven: bool): void {
  let value = 0;
  angle.cost = 0;
  if (bits > 0) {
    const shift = 14 - bits;
    const middle = 1 << (bits - 1);
    if (encoding) value = (measure(x, y, lines) + ((1 << shift) >> 1)) >> shift;
    if (isEven || bits > 9) {
      value = codeUniform(value, 2 * middle + 1);
      angle.cost = logAbove(2 * middle + 1, 3);
    } else {
      value = codeTriangular(value, middle);
      angle.cost =
        logAbove((middle + 1) * (middle + 1), 3) - logAbove(middle + 1 - abs(value - middle), 3) + 1;
    }
    value <<= shift;
  }
  const isAtEnd = value === 0 || value === QUARTER_TURN;
  const first = isAtEnd ? (value === 0 ? 32767 : 0) : cosine(value);
  const second = isAtEnd ? 32767 - first : cosine(QUARTER_TURN - value);
  angle.value = value;
  angle.first = f32(first) / 32768;
  angle.second = f32(second) / 32768;
  if (isAtEnd) angle.tilt = value === 0 ? -10000 : 10000;
  else angle.tilt = ((lines - 1) * (logAbove(second, 5) - logAbove(first, 5))) >> 2;
}

/** What the first part gets of `eighths`, from which the angle is still to be paid. */
export function firstShare(eighths: i32, tilt: i32): i32 {
  return max(min((eighths - angle.cost / 2 - tilt) / 2, eighths - angle.cost), 0);
}
