// Finds the wrong symbols of a codeword: Berlekamp-Massey for their number, Chien's search for their
// places, and Forney's formula for their values.

import { Bytes } from '../../memory/views';
import { over, POWERS, times, timesEach } from './field';
import { SIGNED_CODEWORDS, signatureSyndromes } from './signature';
import { ROWS, Slot, symbols } from './slot';

/** The values at α to α^6: a row of 64 codewords for each. */
const syndromes = changetype<Bytes>(memory.data(6 * 64 + 16, 16));

export function computeSyndromes(slot: Slot): void {
  const step = slot.codewords;
  for (let first = 0; first < step; first += 16) {
    let s0 = i8x16.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    for (let at = first + (ROWS - 1) * step, row = 0; row < ROWS; row++, at -= step) {
      const x = symbols.vec(at);
      s0 = v128.xor(x, timesEach(2, s0));
      s1 = v128.xor(x, timesEach(4, s1));
      s2 = v128.xor(x, timesEach(8, s2));
      s3 = v128.xor(x, timesEach(3, s3));
      s4 = v128.xor(x, timesEach(6, s4));
      s5 = v128.xor(x, timesEach(12, s5));
    }
    syndromes.setVec(first, s0);
    syndromes.setVec(first + 64, s1);
    syndromes.setVec(first + 128, s2);
    syndromes.setVec(first + 192, s3);
    syndromes.setVec(first + 256, s4);
    syndromes.setVec(first + 320, s5);
  }
}

/** A bit for each of the 16 codewords from `first` on that is not valid in `mode`, with the pattern of `signature`. */
export function invalidCodewords(first: i32, mode: i32, signature: i32): i32 {
  const expected = signatureSyndromes(signature);
  let differences = i8x16.splat(0);
  for (let k = 0; k < 2 * max(mode - 1, 1); k++) {
    differences = v128.or(differences, v128.xor(syndromes.vec(64 * k + first), expected.splat(k)));
  }
  return i8x16.bitmask(i8x16.ne(differences, i8x16.splat(0)));
}

// A polynomial is a nibble for each coefficient, the constant lowest.

function coefficientOf(polynomial: i32, power: i32): i32 {
  return (polynomial >> (4 * power)) & 15;
}

function valueAt(polynomial: i32, x: i32): i32 {
  let sum = 0;
  for (let power = 3; power >= 0; power--) sum = times(sum, x) ^ coefficientOf(polynomial, power);
  return sum;
}

function coefficientOfProduct(a: i32, b: i32, power: i32): i32 {
  let sum = 0;
  for (let i = 0; i <= power; i++) sum ^= times(coefficientOf(a, i), coefficientOf(b, power - i));
  return sum;
}

/** The errors of one codeword, were it sent in a given mode. */
@unmanaged
export class Errors {
  /** How many symbols seem to be wrong, or the mode's number if more than it can correct. */
  count: i32;
  private codeword: i32;
  private syndromes: i32;
  private locator: i32;
  /** A bit for each wrong row. */
  private rows: i32;

  /** Returns whether the count is one that the mode can correct. */
  measure(codeword: i32, mode: i32): bool {
    const expected = signatureSyndromes(codeword < SIGNED_CODEWORDS ? mode : 1);
    let sequence = 0;
    for (let k = 0; k < 2 * (mode - 1); k++)
      sequence |= i32(syndromes[64 * k + codeword] ^ expected[k]) << (4 * k);

    let locator = 1;
    let length = 0;
    for (
      let k = 0, correction = 0x10, divisor = 1;
      k < 2 * (mode - 1) && length < mode;
      k++, correction <<= 4
    ) {
      const discrepancy = coefficientOfProduct(locator, sequence, k);
      if (discrepancy === 0) continue;
      const before = locator;
      const factor = over(discrepancy, divisor);
      for (let i = 1; i < 4; i++) locator ^= times(factor, coefficientOf(correction, i)) << (4 * i);
      if (2 * length > k) continue;
      length = k + 1 - length;
      correction = before;
      divisor = discrepancy;
    }
    this.codeword = codeword;
    this.syndromes = sequence;
    this.locator = locator;
    this.count = length < mode && coefficientOf(locator, length) !== 0 ? length : mode;
    return this.count < mode;
  }

  /** Returns whether as many places as were counted lie within the codeword. */
  locate(slot: Slot): bool {
    // Lane j is α^-j, to the first, second and third power.
    const first = timesEach(
      coefficientOf(this.locator, 1),
      i8x16(1, 9, 13, 15, 14, 7, 10, 5, 11, 12, 6, 3, 8, 4, 2, 0),
    );
    const second = timesEach(
      coefficientOf(this.locator, 2),
      i8x16(1, 13, 14, 10, 11, 6, 8, 2, 9, 15, 7, 5, 12, 3, 4, 0),
    );
    const third = timesEach(
      coefficientOf(this.locator, 3),
      i8x16(1, 15, 10, 12, 8, 1, 15, 10, 12, 8, 1, 15, 10, 12, 8, 0),
    );
    const roots = i8x16.bitmask(i8x16.eq(v128.xor(v128.xor(first, second), third), i8x16.splat(1)));
    this.rows = roots & ((1 << slot.lengthOf(this.codeword)) - 1);
    return popcnt(this.rows) === this.count;
  }

  /** Mends the symbols that were located, and returns the bits that it flipped. */
  correct(slot: Slot): i32 {
    let evaluator = 0;
    for (let k = 0; k < this.count; k++)
      evaluator |= coefficientOfProduct(this.locator, this.syndromes, k) << (4 * k);
    const derivative = (this.locator >> 4) & 0x0f0f;
    let bits = 0;
    for (let rows = this.rows; rows !== 0; rows &= rows - 1) {
      const x = POWERS[15 - ctz(rows)];
      const error = over(valueAt(evaluator, x), valueAt(derivative, x));
      symbols[ctz(rows) * slot.codewords + this.codeword] ^= u8(error);
      bits += popcnt(error);
    }
    return bits;
  }
}

export const errors = changetype<Errors>(memory.data(32, 16));
