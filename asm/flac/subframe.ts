// One channel of a frame (RFC 9639, section 9.2). Samples have 64 bits, as a side channel needs 33.

import { reader } from '../entropy/msb-reader';
import { Ints, View } from '../memory/views';

export type Samples = View<i64>;

const coefficients = changetype<Samples>(memory.data(8 * 32, 16));
/** The fixed predictors of orders 0 to 4, oldest sample first. */
const FIXED = changetype<Ints>(
  memory.data<i32>([0, 0, 0, 0, 1, 0, 0, 0, -1, 2, 0, 0, 1, -3, 3, 0, -1, 4, -6, 4]),
);

function readRice(samples: Samples, count: i32, parameter: i32): void {
  let position = reader.position;
  let window: u64 = 0;
  let left = 0;
  for (let i = 0; i < count; i++) {
    let zeros = i32(clz(window));
    if (zeros + 1 + parameter > left) {
      window = reader.peek(position);
      left = 57;
      zeros = i32(clz(window));
    }
    const length = zeros + 1 + parameter;
    let folded: u32;
    if (length <= left) {
      folded = (u32(zeros - 1) << parameter) + u32(window >>> u64(64 - length));
      window <<= u64(length);
      left -= length;
      position += length;
    } else {
      reader.position = position;
      folded = reader.unary() << parameter;
      folded |= reader.read(parameter);
      position = reader.position;
      left = 0;
    }
    samples[i] = i64(i32(folded >>> 1) ^ -i32(folded & 1));
  }
  reader.position = position;
}

function readResidual(samples: Samples, size: i32, order: i32): bool {
  const method = i32(reader.read(2));
  const splits = i32(reader.read(4));
  const length = size >> splits;
  if (method > 1 || length << splits !== size || length < order) return false;
  for (let start = order, end = length; end <= size && !reader.overran; start = end, end += length) {
    const parameter = i32(reader.read(4 + method));
    if (parameter !== (16 << method) - 1) readRice(samples.from(start), end - start, parameter);
    else for (let i = start, bits = i32(reader.read(5)); i < end; i++) samples[i] = reader.signed(bits);
  }
  return true;
}

/** The newest sample stays in a register, as each sum waits for it. */
function predict(samples: Samples, size: i32, order: i32, shift: i32): void {
  if (order === 0) return;
  const last = coefficients[order - 1];
  let newest = samples[order - 1];
  for (let i = order, past = samples; i < size; i++, past = past.from(1)) {
    let sum: i64 = 0;
    let k = 0;
    for (; k + 2 < order; k += 2) sum += coefficients[k] * past[k] + coefficients[k + 1] * past[k + 1];
    if (k + 1 < order) sum += coefficients[k] * past[k];
    newest = samples[i] + ((sum + last * newest) >> i64(shift));
    samples[i] = newest;
  }
}

function readPredicted(samples: Samples, size: i32, bits: i32, type: i32): bool {
  const order = type >= 32 ? type - 31 : type - 8;
  if (type < 8 || (type > 12 && type < 32) || order > size) return false;
  for (let i = 0; i < order; i++) samples[i] = reader.signed(bits);
  let shift = 0;
  if (type >= 32) {
    const precision = i32(reader.read(4)) + 1;
    shift = i32(reader.signed(5));
    if (precision === 16 || shift < 0) return false;
    for (let k = order - 1; k >= 0; k--) coefficients[k] = reader.signed(precision);
  } else for (let k = 0; k < order; k++) coefficients[k] = FIXED[4 * order + k];
  if (!readResidual(samples, size, order)) return false;
  predict(samples, size, order, shift);
  return true;
}

/** Returns false for damage. */
export function readSubframe(samples: Samples, size: i32, bits: i32): bool {
  const type = i32(reader.read(7));
  const wasted = reader.read(1) !== 0 ? reader.unary() + 1 : 0;
  if (type > 63 || wasted >= u32(bits)) return false;
  bits -= wasted;
  if (type === 0) for (let i = 0, value = reader.signed(bits); i < size; i++) samples[i] = value;
  else if (type === 1) for (let i = 0; i < size; i++) samples[i] = reader.signed(bits);
  else if (!readPredicted(samples, size, bits, type)) return false;
  if (wasted > 0) for (let i = 0; i < size; i++) samples[i] <<= i64(wasted);
  return true;
}
