// Sorts the coefficients of blocks into the 64 lists of tokens, picks the Huffman tables, and writes them.

import { BitWriter } from '../../entropy/bits';
import { arena } from '../../memory/arena';
import { Bytes, Ints, View } from '../../memory/views';
import { mirror } from '../packet';
import { Setup, TABLES } from '../setup';
import { EXTRA_BITS, groupOf } from '../tokens';
import { endSymbol, LONGEST_END, pairSymbol, valueSymbol, zerosSymbol } from './symbols';

/** A record is 64 * symbol, and 32 more for chroma. One that ends blocks holds their number, and the top bit. */
const CHROMA = 32;
const END = i32.MIN_VALUE;

/** Where each list goes on. */
const ends = changetype<View<Ints>>(memory.data(4 * 64, 16));
/** For each group, luma and then chroma: how often each token comes. */
const counts = changetype<Ints>(memory.data(4 * 5 * 64, 16));

function append(index: i32, record: i32): void {
  const end = ends[index];
  end[0] = record;
  ends[index] = end.from(1);
}

/** Whether a record ends blocks, and can end `more` of them. */
function hasRoom(record: i32, more: i32): bool {
  return u32(record ^ END) < u32(64 * (LONGEST_END + 1 - more));
}

/** Adds a value that follows zeros from `index` on. Returns the index after it. */
function appendValue(index: i32, run: i32, value: i32, side: i32): i32 {
  const pair = pairSymbol(run, value);
  if (pair === 0 && run > 0) append(index, 64 * zerosSymbol(run) + side);
  append(select(index, index + run, pair !== 0), 64 * select(pair, valueSymbol(value), pair !== 0) + side);
  return index + run + 1;
}

@unmanaged
export class TokenWriter {
  /** The tables of luma and of chroma for the first coefficient, and then those for the others. */
  choices: Ints;
  /** By table and token: the code, its length, and the length with the extra bits. */
  private codes: Ints;
  private lengths: Bytes;
  private totals: Bytes;
  private records: Ints;
  private room: i32;

  allot(blocks: i32): void {
    this.choices = arena.take<Ints>(16);
    this.codes = arena.take<Ints>(4 * 32 * TABLES);
    this.lengths = arena.take<Bytes>(32 * TABLES);
    this.totals = arena.take<Bytes>(32 * TABLES);
    // A list has a record before it that ends no block. The odd size keeps lists apart in the cache.
    this.room = (blocks + 1) | 17;
    this.records = arena.take<Ints>(4 * 64 * this.room).from(1);
  }

  /** Each table must have all tokens. */
  setUp(setup: Setup): void {
    for (let at = 0; at < 32 * TABLES; at++) {
      const leaf = setup.leaf(at >> 5, at & 31);
      const index = (at & ~31) + leaf.token;
      this.codes[index] = leaf.code;
      this.lengths[index] = u8(leaf.length);
      this.totals[index] = u8(leaf.length + EXTRA_BITS[leaf.token]);
    }
  }

  reset(): void {
    this.choices.setVec(0, i32x4.splat(7));
  }

  /** The bits of each token, with its extra ones, in the table that was last chosen. */
  costs(group: i32, side: i32): Bytes {
    return this.totals.from(this.tableOf(group, side));
  }

  @inline
  private tableOf(group: i32, side: i32): i32 {
    return 32 * (16 * group + this.choices[2 * i32(group > 0) + side]);
  }

  @inline
  private list(index: i32): Ints {
    return this.records.from(index * this.room);
  }

  start(): void {
    for (let index = 0; index < 64; index++) {
      ends[index] = this.list(index);
      ends[index][-1] = 0;
    }
  }

  /** `entries` are those after the first coefficient, up to a 0. */
  @inline
  addBlock(dc: i32, entries: Ints, isChroma: bool): void {
    const side = CHROMA * i32(isChroma);
    let index = 0;
    if (dc !== 0) index = appendValue(0, 0, dc, side);
    for (let at = 0, zeros = 1 - index; entries[at] !== 0; at++, zeros = 0)
      index = appendValue(index, zeros + (entries[at] & 255) - 1, entries[at] >> 8, side);
    if (index === 64) return;
    const end = ends[index];
    const joins = hasRoom(end[-1], 1);
    const place = end.from(-i32(joins));
    place[0] = select(end[-1], END | side, joins) + 64;
    ends[index] = place.from(1);
  }

  /** Returns the bits that `write` will need. */
  finish(): i32 {
    let last = this.records.from(-1);
    for (let index = 0; index < 64; index++) {
      // A run of ends goes on into the next list, where it leaves a record with no blocks.
      const first = this.list(index);
      if (first === ends[index]) continue;
      const blocks = (first[0] ^ END) >> 6;
      if (first[0] < 0 && hasRoom(last[0], blocks)) {
        last[0] += 64 * blocks;
        first[0] = END;
      }
      if (ends[index][-1] !== END) last = ends[index].from(-1);
    }
    counts.clear(5 * 64);
    for (let index = 0; index < 64; index++) {
      const tally = counts.from(64 * groupOf(index));
      for (let at = this.firstOf(index), end = ends[index]; at !== end; at = at.from(1)) {
        let record = at[0];
        if (record < 0) record = 64 * endSymbol((record ^ END) >> 6) + (record & CHROMA);
        at[0] = record;
        tally[(record & CHROMA) + ((record >> 6) & 31)] += 1;
      }
    }
    return 16 + this.choose(0, 0, 1) + this.choose(1, 0, 1) + this.choose(0, 1, 5) + this.choose(1, 1, 5);
  }

  @inline
  private firstOf(index: i32): Ints {
    const list = this.list(index);
    return list.from(i32(list !== ends[index] && list[0] === END));
  }

  /** Picks the table for the groups from `from` up to `to`, and returns its bits. */
  private choose(side: i32, from: i32, to: i32): i32 {
    let least = i64.MAX_VALUE;
    for (let table = 0; table < 16; table++) {
      let bits: i64 = 0;
      for (let group = from; group < to; group++) {
        const totals = this.totals.from(32 * (16 * group + table));
        const tally = counts.from(64 * group + CHROMA * side);
        for (let token = 0; token < 32; token++) bits += i64(tally[token]) * totals[token];
      }
      if (bits >= least || bits === 0) continue;
      least = bits;
      this.choices[2 * from + side] = table;
    }
    return least === i64.MAX_VALUE ? 0 : i32(min(least, 1 << 28));
  }

  write(writer: BitWriter): void {
    for (let index = 0; index < 64; index++) {
      if (index < 2) writer.write(mirror(16 * this.choices[2 * index] + this.choices[2 * index + 1], 8), 8);
      const luma = this.tableOf(groupOf(index), 0);
      const chroma = this.tableOf(groupOf(index), 1);
      for (let at = this.firstOf(index), end = ends[index]; at !== end; at = at.from(1)) {
        const record = at[0];
        const token = select(chroma, luma, record & CHROMA) + ((record >> 6) & 31);
        writer.write(u64(this.codes[token]) | (u64(record >> 11) << this.lengths[token]), this.totals[token]);
      }
    }
  }
}
