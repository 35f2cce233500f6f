// Reads the tokens of a frame (section 7.7).
//
// They come coefficient by coefficient, and within that plane by plane. Which block a token belongs to does not
// matter yet: it is enough to count how many blocks wait at each coefficient. Each gets one entry in that
// coefficient's list. Lists start as zeros and follow each other, so a run of ends is just a step ahead.

import { peekBits } from '../../entropy/bits';
import { addCode, findLongCode, lengthOf, Slots } from '../../entropy/huffman';
import { arena } from '../../memory/arena';
import { Ints, View } from '../../memory/views';
import { packet } from '../packet';
import { Setup, TABLES } from '../setup';
import { ENTRIES, EXTRA_BITS, groupOf, STARTS } from '../tokens';

const WIDTH = 9;
/** The first table, and the further ones of a tree with 32 leaves. */
const SLOTS = (1 << WIDTH) + 16 * 24;

/** For each plane: the blocks that wait at each coefficient. Those beyond the 64th have run over. */
const waiting = changetype<Ints>(memory.data(3 * 128 * 4, 16));
/** For each plane and coefficient: the next entry of its list. */
export const lists = changetype<View<Ints>>(memory.data(3 * 64 * 4, 16));

/** Reads entries from `at` on, and returns where the next one goes, which is `end` or beyond it. */
function readList(table: Slots, at: Ints, end: Ints, counts: Ints): Ints {
  const bytes = packet.bytes;
  const last = packet.end;
  let position = packet.position;
  // What is left of the bits before finds the next slot, while fresh ones are loaded.
  let ahead = i32(packet.peek());
  while (at.address < end.address && position <= last) {
    const bits = peekBits(bytes, position);
    let slot = table[ahead & ((1 << WIDTH) - 1)];
    if (lengthOf(slot) === 0) slot = findLongCode(table, WIDTH, slot, bits);
    const total = i32(slot >>> 8) & 63;
    const width = i32(slot >>> 14) & 15;
    ahead = i32(bits >>> u64(total));
    position += total;
    const entry = ENTRIES[i32(slot >>> 18) + (i32(bits >>> u64(total - width)) & ((1 << width) - 1))];
    const covered = entry & 255;
    at[0] = entry;
    counts[covered] += 1;
    at = at.from(select(1, entry >> 8, covered !== 0));
  }
  packet.position = position;
  return at;
}

@unmanaged
export class Coefficients {
  private tables: Slots;
  private entries: Ints;

  allot(blocks: i32): void {
    this.tables = arena.take<Slots>(4 * SLOTS * TABLES);
    this.entries = arena.take<Ints>(4 * 64 * blocks + 16);
  }

  /** A symbol holds the start of a token's entries, its extra bits, and its length with them. */
  setUp(setup: Setup): void {
    for (let index = 0; index < TABLES; index++) {
      const table = this.tables.from(SLOTS * index);
      table.clear(1 << WIDTH);
      for (let i = 0, size = 1 << WIDTH; i < setup.leafCounts[index]; i++) {
        const leaf = setup.leaf(index, i);
        const width = i32(EXTRA_BITS[leaf.token]);
        const symbol = (i32(STARTS[leaf.token]) << 10) | (width << 6) | (leaf.length + width);
        size = addCode(table, WIDTH, size, leaf.code, max(leaf.length, 1), symbol);
        // The only leaf of a tree has a code of no bits.
        if (leaf.length === 0) addCode(table, WIDTH, size, 1, 1, symbol);
      }
    }
  }

  /** `bounds` are those of the planes among the coded blocks. Returns whether the tokens are sound. */
  read(bounds: Ints): bool {
    waiting.clear(3 * 128);
    for (let plane = 0; plane < 3; plane++) waiting[128 * plane] = bounds[plane + 1] - bounds[plane];
    let end = this.entries;
    let at = end;
    for (let index = 0, choice = 0; index < 64; index++) {
      if (index < 2) choice = packet.read(8);
      for (let plane = 0; plane < 3; plane++) {
        const counts = waiting.from(128 * plane + index);
        const count = counts[0];
        lists[64 * plane + index] = end;
        for (let i = 0; i < count; i += 4) end.setVec(i, i32x4.splat(0));
        end = end.from(count);
        if (at.address >= end.address) continue;
        const table = 16 * groupOf(index) + (plane === 0 ? choice >> 4 : choice & 15);
        at = readList(this.tables.from(SLOTS * table), at, end, counts);
      }
    }
    let over = 0;
    for (let i = 65; i < 128; i++) over |= waiting[i] | waiting[128 + i] | waiting[256 + i];
    return over === 0 && !packet.overran;
  }
}
