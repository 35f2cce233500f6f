// The fields of a header, highest bit first.

export class BitReader {
  readonly bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position = 0) {
    this.bytes = bytes;
    this.position = position;
  }

  /** The bits that are left, which is negative once a read has gone past the end. */
  get left(): number {
    return 8 * this.bytes.length - this.position;
  }

  /** Reads up to 31 bits. Those past the end are zeros. */
  read(count: number): number {
    let value = 0;
    for (const end = this.position + count; this.position < end; this.position++)
      value = (value << 1) | ((this.bytes[this.position >> 3] >> (7 - (this.position & 7))) & 1);
    return value;
  }
}

export type BitField = readonly [bits: number, value: number];

/** Joins fields, and fills the last byte with zeros. */
export function packBits(fields: readonly BitField[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Math.ceil(fields.reduce((sum, [bits]) => sum + bits, 0) / 8));
  let at = 0;
  for (const [bits, value] of fields)
    for (let bit = bits - 1; bit >= 0; bit--, at++) bytes[at >> 3] |= ((value >> bit) & 1) << (7 - (at & 7));
  return bytes;
}
