// Unpacks an inlined module: base64, then raw deflate (RFC 1951). A worklet has no `atob`, and no host
// has a synchronous inflate. The input is the build's own output, so nothing here validates it.

export const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** For groups of four characters. Padding gives zeros, and four more follow. */
export function fromBase64(text: string): Uint8Array {
  const values = new Uint8Array(128);
  for (let i = 0; i < 64; i++) values[BASE64.charCodeAt(i)] = i;
  // The bit reader looks a few bytes ahead.
  const bytes = new Uint8Array((text.length / 4) * 3 + 4);
  for (let i = 0, at = 0; i < text.length; i += 4, at += 3) {
    const word =
      (values[text.charCodeAt(i)] << 18) |
      (values[text.charCodeAt(i + 1)] << 12) |
      (values[text.charCodeAt(i + 2)] << 6) |
      values[text.charCodeAt(i + 3)];
    bytes[at] = word >> 16;
    bytes[at + 1] = word >> 8;
    bytes[at + 2] = word;
  }
  return bytes;
}

/** For every value of the next bits, the symbol that they start with (times 16) and its length. */
function decodingTable(lengths: Uint8Array): Uint16Array {
  const longest = Math.max(...lengths);
  const table = new Uint16Array(1 << longest);
  // Codes are sent top bit first, so `code` counts with its bits reversed. Each new length doubles
  // the part of the table that is in use.
  for (let length = 1, code = 0; length <= longest; length++) {
    const half = 1 << (length - 1);
    table.copyWithin(half, 0, half);
    for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1)) {
      table[code] = (symbol << 4) | length;
      let bit = half;
      for (; code & bit; bit >>= 1) code ^= bit;
      code |= bit;
    }
  }
  return table;
}

const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

class Inflater {
  readonly #input: DataView;
  readonly output: Uint8Array<ArrayBuffer>;
  #bit = 0;
  #written = 0;

  constructor(input: Uint8Array, size: number) {
    this.#input = new DataView(input.buffer);
    this.output = new Uint8Array(size);
    for (let last = 0; !last; ) {
      last = this.#read(1);
      const type = this.#read(2);
      if (type === 0) this.#storedBlock();
      else this.#codedBlock(type === 1 ? fixedLengths() : this.#readLengths());
    }
  }

  #read(count: number): number {
    const value = this.#input.getUint32(this.#bit >> 3, true) >>> (this.#bit & 7);
    this.#bit += count;
    return value & ((1 << count) - 1);
  }

  #symbol(table: Uint16Array): number {
    const entry =
      table[(this.#input.getUint32(this.#bit >> 3, true) >>> (this.#bit & 7)) & (table.length - 1)];
    this.#bit += entry & 15;
    return entry >> 4;
  }

  #storedBlock(): void {
    const start = (this.#bit + 7) >> 3;
    const length = this.#input.getUint16(start, true);
    this.output.set(new Uint8Array(this.#input.buffer, start + 4, length), this.#written);
    this.#written += length;
    this.#bit = 8 * (start + 4 + length);
  }

  #readLengths(): [Uint8Array, Uint8Array] {
    const literals = this.#read(5) + 257;
    const lengths = new Uint8Array(literals + this.#read(5) + 1);
    const lengthsOfLengths = new Uint8Array(19);
    for (const symbol of LENGTH_ORDER.slice(0, this.#read(4) + 4)) lengthsOfLengths[symbol] = this.#read(3);
    const table = decodingTable(lengthsOfLengths);
    for (let i = 0; i < lengths.length; ) {
      const symbol = this.#symbol(table);
      if (symbol < 16) lengths[i++] = symbol;
      else if (symbol === 17) i += this.#read(3) + 3;
      else if (symbol === 18) i += this.#read(7) + 11;
      else for (let left = this.#read(2) + 3; left > 0; left--, i++) lengths[i] = lengths[i - 1];
    }
    return [lengths.subarray(0, literals), lengths.subarray(literals)];
  }

  /** Length and distance symbols come in groups of 2^`groupBits`, each with one more extra bit. */
  #expand(symbol: number, groupBits: number): number {
    const extra = (symbol >> groupBits) - 1;
    if (extra <= 0) return symbol;
    return ((symbol - (extra << groupBits)) << extra) + this.#read(extra);
  }

  #codedBlock([literalLengths, distanceLengths]: [Uint8Array, Uint8Array]): void {
    const literals = decodingTable(literalLengths);
    const distances = decodingTable(distanceLengths);
    const output = this.output;
    let at = this.#written;
    for (let symbol = this.#symbol(literals); symbol !== 256; symbol = this.#symbol(literals)) {
      if (symbol < 256) output[at++] = symbol;
      else {
        const end = at + (symbol === 285 ? 258 : this.#expand(symbol - 257, 2) + 3);
        const distance = this.#expand(this.#symbol(distances), 1) + 1;
        for (; at < end; at++) output[at] = output[at - distance];
      }
    }
    this.#written = at;
  }
}

function fixedLengths(): [Uint8Array, Uint8Array] {
  return [new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280), new Uint8Array(32).fill(5)];
}

export function unpack(deflated: string, size: number): Uint8Array<ArrayBuffer> {
  return new Inflater(fromBase64(deflated), size).output;
}
