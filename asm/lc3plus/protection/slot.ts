// A slot is a protected block of 40 to 400 bytes. Read backwards, its nibbles are a matrix with a
// column for each codeword, so a row is a vector. The top rows are parity; the rest, column by
// column, are the words: two checksums, and then the payload, backwards too.

import { Bytes } from '../../memory/views';

export const MIN_SLOT_BYTES = 40;
export const MAX_SLOT_BYTES = 400;
export const ROWS = 15;

/** Zeros follow the last nibble, up to a vector past the last row. */
export const symbols = changetype<Bytes>(memory.data(2 * MAX_SLOT_BYTES + 96, 16)).from(16);
export const words = changetype<Bytes>(memory.data(2 * MAX_SLOT_BYTES + 96, 16)).from(16);

/** Each nibble of `bytes` in a byte of its own, the last first. Up to 14 more are written. */
export function unpackNibbles(bytes: Bytes, count: i32, nibbles: Bytes): void {
  for (let i = 0; i < count; i += 8) {
    const eight = v128.load64_zero(bytes.from(count - 8 - i).address);
    const twice = i8x16.swizzle(eight, i8x16(7, 7, 6, 6, 5, 5, 4, 4, 3, 3, 2, 2, 1, 1, 0, 0));
    const halves = v128.bitselect(i16x8.shr_u(twice, 4), twice, i16x8.splat(0x00ff));
    nibbles.setVec(2 * i, v128.and(halves, i8x16.splat(15)));
  }
}

/** The reverse of `unpackNibbles`. Up to 7 more bytes are written. */
export function packNibbles(nibbles: Bytes, count: i32, bytes: Bytes): void {
  for (let i = 0; i < count; i += 8) {
    const pairs = nibbles.vec(2 * (count - 8 - i));
    const joined = v128.or(i16x8.shl(pairs, 4), i16x8.shr_u(pairs, 8));
    const backwards = i8x16.swizzle(joined, i8x16(14, 12, 10, 8, 6, 4, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0));
    v128.store64_lane(bytes.from(i).address, backwards, 0);
  }
}

@unmanaged
export class Slot {
  bytes: i32;
  codewords: i32;
  /** 1 to 4. A codeword has two parity symbols for each step above 1; in mode 1 only the first has two. */
  mode: i32;
  payloadBytes: i32;
  /** The nibbles of the main checksum. */
  checksumNibbles: i32;
  /** The last codewords, which hold the start of the payload. It has a checksum of its own, and may be lost alone. */
  fragileCodewords: i32;
  fragileNibbles: i32;
  private shortest: i32;
  /** The first codewords, which have one symbol more. */
  private longer: i32;

  setSize(bytes: i32): void {
    this.bytes = bytes;
    this.codewords = (2 * bytes + ROWS - 1) / ROWS;
    this.shortest = (2 * bytes) / this.codewords;
    this.longer = 2 * bytes - this.shortest * this.codewords;
  }

  /** A slot that two channels share has no fragile part. */
  setMode(mode: i32, shared: bool): void {
    const bytes = this.bytes;
    this.mode = mode;
    this.checksumNibbles = bytes === MIN_SLOT_BYTES && mode > 1 ? 4 : 6;
    const share =
      mode === 3
        ? 0.08044776119403 * bytes - 1.791044776119394
        : 0.066492537313433 * bytes - 1.970149253731338;
    this.fragileCodewords = mode < 3 || shared || bytes < 80 ? 0 : i32(share + 0.5);
    this.fragileNibbles = this.wordsInLast(this.fragileCodewords);
    const parityBytes = mode === 1 ? 1 : (mode - 1) * this.codewords;
    this.payloadBytes = bytes - parityBytes - (this.payloadStart >> 1);
  }

  /** Where the payload starts among the words. */
  @inline
  get payloadStart(): i32 {
    return this.checksumNibbles + (this.fragileCodewords > 0 ? 4 : 0);
  }

  @inline
  lengthOf(codeword: i32): i32 {
    return this.shortest + i32(codeword < this.longer);
  }

  @inline
  parityOf(codeword: i32): i32 {
    return 2 * max(this.mode - 1, i32(codeword === 0));
  }

  /** The words in the last `count` codewords. */
  wordsInLast(count: i32): i32 {
    return count * (this.shortest - 2 * (this.mode - 1)) + max(this.longer + count - this.codewords, 0);
  }

  clearPastEnd(): void {
    symbols.setVec(2 * this.bytes, i8x16.splat(0));
    symbols.setVec(2 * this.bytes + 16, i8x16.splat(0));
  }

  /** Copies between `words` and their places in `symbols`. */
  @inline
  private transpose(toWords: bool): void {
    const step = this.codewords;
    let word = words;
    for (let codeword = 0; codeword < step; codeword++) {
      const end = symbols.from(codeword + this.lengthOf(codeword) * step).address;
      let symbol = symbols.from(codeword + this.parityOf(codeword) * step);
      for (; symbol.address < end; symbol = symbol.from(step), word = word.from(1)) {
        if (toWords) word[0] = symbol[0];
        else symbol[0] = word[0];
      }
    }
  }

  scatterWords(): void {
    this.transpose(false);
  }

  gatherWords(): void {
    this.transpose(true);
  }

  /** The mode request is the top of the checksum, but travels at the end of the first codeword, where any mode finds it. */
  swapRequest(): void {
    const top = this.checksumNibbles - 1;
    const last = this.lengthOf(0) - this.parityOf(0) - 1;
    const difference = ((words[top] >> 2) ^ words[last]) & 3;
    words[top] ^= difference << 2;
    words[last] ^= difference;
  }

  /** The mode request as the first codeword has it now. */
  @inline
  get request(): i32 {
    return symbols[(this.lengthOf(0) - 1) * this.codewords] & 3;
  }
}

export const slot = changetype<Slot>(memory.data(48, 16));
