/** Collects bits, the highest first. */
export class MsbWriter {
  bits = [];

  /** Writes the low bits of an integer of up to 53 bits, which may be negative. */
  put(value, count) {
    for (let bit = count - 1; bit >= 0; bit--) this.bits.push(Math.floor(value / 2 ** bit) & 1);
  }

  repeat(bit, count) {
    for (let i = 0; i < count; i++) this.bits.push(bit);
  }

  align() {
    this.repeat(0, -this.bits.length & 7);
  }

  get bytes() {
    const bytes = new Uint8Array(Math.ceil(this.bits.length / 8));
    this.bits.forEach((bit, i) => {
      bytes[i >> 3] |= bit << (7 - (i & 7));
    });
    return bytes;
  }
}

/** Joins text, bytes, and big-endian integers that are given as their size in bytes and their value. */
export function bigEndian(...fields) {
  return Buffer.concat(
    fields.map((field) => {
      if (!Array.isArray(field)) return typeof field === 'string' ? Buffer.from(field, 'latin1') : field;
      const writer = new MsbWriter();
      writer.put(field[1], 8 * field[0]);
      return writer.bytes;
    }),
  );
}
