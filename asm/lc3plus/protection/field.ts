// Arithmetic in GF(16), built on x^4 + x + 1. A symbol is a nibble, and α is 2. Addition is XOR, and
// sixteen symbols are multiplied by a constant with one swizzle.

import { Bytes } from '../../memory/views';

/** α^0 to α^14. */
export const POWERS = changetype<Bytes>(
  memory.data<u8>([1, 2, 4, 8, 3, 6, 12, 11, 5, 10, 7, 14, 15, 13, 9, 1]),
);
const products = changetype<Bytes>(memory.data(256, 16));
const inverses = changetype<Bytes>(memory.data(16, 16));

export function prepareField(): void {
  for (let i = 0; i < 15; i++) {
    inverses[POWERS[i]] = POWERS[15 - i];
    for (let j = 0; j < 15; j++) products[16 * POWERS[i] + POWERS[j]] = POWERS[(i + j) % 15];
  }
}

export function times(a: i32, b: i32): i32 {
  return products[16 * a + b];
}

export function over(a: i32, b: i32): i32 {
  return times(a, inverses[b]);
}

export function timesEach(factor: i32, symbols: v128): v128 {
  return i8x16.swizzle(products.vec(16 * factor), symbols);
}
