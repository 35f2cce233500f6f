// The third header: the limits of the loop filter, the quantisers and the Huffman codes (section 6.4).

import { arena } from '../memory/arena';
import { Bytes, Ints, Row, rowBytes, Shorts, Words } from '../memory/views';
import { packet } from './packet';

export const TABLES = 80;

/** For each coefficient in zig-zag order: 8 * column + row. */
export const PLACES = changetype<Bytes>(memory.data(128, 16));

for (let diagonal = 0, index = 0; diagonal < 15; diagonal++) {
  for (let i = 0; i <= diagonal; i++) {
    const row = (diagonal & 1) !== 0 ? i : diagonal - i;
    if (row < 8 && diagonal - row < 8) PLACES[index++] = u8(8 * (diagonal - row) + row);
  }
}

@unmanaged
export class Leaf {
  /** Its first bit is the lowest. */
  code: u32;
  length: i32;
  token: i32;
}

/** The AC scales, and then the DC scales. */
const scales = changetype<Words>(memory.data(256, 16));
const bases = changetype<Bytes>(memory.data(512 * 64, 16));

@unmanaged
export class Setup {
  limits: Bytes;
  private allSteps: Shorts;
  private allLeaves: Row<Leaf>;
  leafCounts: Ints;

  allot(): void {
    this.limits = arena.take<Bytes>(64);
    this.allSteps = arena.take<Shorts>(2 * 6 * 64 * 64);
    this.allLeaves = arena.take<Row<Leaf>>(rowBytes<Leaf>(32 * TABLES));
    this.leafCounts = arena.take<Ints>(4 * TABLES);
  }

  /** In zig-zag order. `set` is the plane, and 3 more for a block that is predicted. */
  @inline
  steps(set: i32, index: i32): Shorts {
    return this.allSteps.from((set << 12) + (index << 6));
  }

  @inline
  leaf(table: i32, index: i32): Leaf {
    return this.allLeaves.at(32 * table + index);
  }

  /** Reads from after the signature. Returns whether the header is sound. */
  read(): bool {
    const width = packet.read(3);
    for (let index = 0; index < 64; index++) this.limits[index] = u8(packet.read(width));
    if (!this.readQuantizers()) return false;
    for (let table = 0; table < TABLES; table++) if (!this.readTree(table)) return false;
    return !packet.overran;
  }

  private readQuantizers(): bool {
    for (let i = 0, width = 0; i < 128; i++) {
      if ((i & 63) === 0) width = packet.read(4) + 1;
      scales[i] = u16(packet.read(width));
    }
    const count = packet.read(9) + 1;
    for (let i = 0; i < 64 * count; i++) bases[i] = u8(packet.read(8));
    for (let set = 0; set < 6; set++) {
      if (set === 0 || packet.read(1) === 1) {
        if (!this.readRanges(set, count)) return false;
        continue;
      }
      // Steps that were raised to the least of an intra block are raised further for a predicted one.
      const source = this.steps(set >= 3 && packet.read(1) === 1 ? set - 3 : set - 1, 0);
      for (let i = 0; i < 64 * 64; i++) this.setStep(set, i, source[i]);
    }
    return true;
  }

  private readRanges(set: i32, count: i32): bool {
    const width = 32 - clz(count - 1);
    let to = packet.read(width);
    for (let start = 0; start < 63; ) {
      const from = to;
      const size = packet.read(32 - clz(62 - start)) + 1;
      to = packet.read(width);
      if (start + size > 63 || max(from, to) >= count) return false;
      for (let done = 0; done <= size; done++) {
        const index = start + done;
        for (let i = 0; i < 64; i++) {
          const natural = 8 * (PLACES[i] & 7) + (PLACES[i] >> 3);
          const sum = (size - done) * i32(bases[64 * from + natural]) + done * i32(bases[64 * to + natural]);
          const base = (2 * sum + size) / (2 * size);
          this.setStep(set, 64 * index + i, 4 * ((i32(scales[i === 0 ? 64 + index : index]) * base) / 100));
        }
      }
      start += size;
    }
    return true;
  }

  private setStep(set: i32, at: i32, step: i32): void {
    const least = 8 << (i32((at & 63) === 0) + i32(set >= 3));
    this.steps(set, 0)[at] = i16(max(least, min(step, 4096)));
  }

  private readTree(table: i32): bool {
    let code: u32 = 0;
    let length = 0;
    for (let count = 0; count < 32; ) {
      if (packet.read(1) === 0) {
        if (++length > 31) return false;
        continue;
      }
      const leaf = this.leaf(table, count++);
      leaf.code = code;
      leaf.length = length;
      leaf.token = packet.read(5);
      while (length > 0 && code >>> (length - 1) !== 0) code ^= 1 << --length;
      this.leafCounts[table] = count;
      if (length === 0) return true;
      code |= 1 << (length - 1);
    }
    return false;
  }
}
