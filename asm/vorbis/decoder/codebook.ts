// Codebooks (section 3 of the Vorbis I specification). A symbol counts only the entries that have a code.

import { peekBits } from '../../entropy/bits';
import { addCode, findLongCode, lengthOf, SLOTS_PER_CODE, Slots, symbolOf } from '../../entropy/huffman';
import { arena } from '../../memory/arena';
import { Floats, Ints, Row, rowBytes, View } from '../../memory/views';
import { bitsOf, packet } from './packet';

const SYNC = 0x564342;
const MAX_WIDTH = 10;

/** Goes through the code lengths in the header, which is done once to count them and once to give out the codes. */
@unmanaged
class Lengths {
  private ordered: bool;
  private sparse: bool;
  private length: i32;
  private run: i32;

  start(): void {
    this.ordered = packet.flag();
    this.sparse = !this.ordered && packet.flag();
    this.length = this.ordered ? packet.read(5) : 0;
    this.run = 0;
  }

  /** 0 for an entry without a code. `left` counts this entry and those after it. */
  next(left: i32): i32 {
    if (!this.ordered) return !this.sparse || packet.flag() ? packet.read(5) + 1 : 0;
    for (; this.run === 0 && this.length <= 32; this.length++) this.run = packet.read(bitsOf(left));
    if (this.run > left || this.length > 32) packet.abandon();
    this.run--;
    return this.length;
  }
}

const lengths = changetype<Lengths>(memory.data(16, 16));
/** For each length, the one code of that length that may be free. */
const freeCodes = changetype<View<u32>>(memory.data(33 * 4, 16));

function readFloat(): f32 {
  const mantissa = f64(packet.read(21));
  const exponent = min(max(packet.read(10) - 788, -63), 63);
  return f32((packet.flag() ? -mantissa : mantissa) * reinterpret<f64>(i64(exponent + 1023) << 52));
}

/** The largest number whose power `dimensions` is at most `entries`. */
function latticeSide(entries: i32, dimensions: i32): i32 {
  if (entries === 0 || dimensions >= bitsOf(entries)) return min(entries, 1);
  let side = 0;
  for (let step = 1 << (bitsOf(entries) / dimensions); step > 0; step >>= 1) {
    let power: i64 = 1;
    for (let i = 0; i < dimensions && power <= entries; i++) power *= side + step;
    if (power <= entries) side += step;
  }
  return side;
}

@unmanaged
export class Codebook {
  dimensions: i32;
  symbols: i32;
  table: Slots;
  /** The bits of the first look-up. */
  width: i32;
  /** The entry of each symbol, and its vector if the book has any. */
  entries: Ints;
  vectors: Floats;
  hasVectors: bool;

  /** Returns -1 at the end of the packet, which a code that the book lacks brings about too. */
  @inline
  readSymbol(): i32 {
    const bits = packet.peek();
    let slot = this.table[i32(bits) & ((1 << this.width) - 1)];
    if (lengthOf(slot) === 0) {
      slot = findLongCode(this.table, this.width, slot, bits);
      if (slot === 0) packet.abandon();
    }
    packet.position += lengthOf(slot);
    return packet.overran ? -1 : symbolOf(slot);
  }

  @inline
  readEntry(): i32 {
    const symbol = this.readSymbol();
    return symbol < 0 ? -1 : this.entries[symbol];
  }

  setUp(): bool {
    if (packet.read(24) !== SYNC) return false;
    this.dimensions = packet.read(16);
    const count = packet.read(24);
    const start = packet.position;
    let longest = 0;
    this.symbols = 0;
    lengths.start();
    for (let left = count; left > 0; left--) {
      const length = lengths.next(left);
      this.symbols += i32(length > 0);
      longest = max(longest, length);
      if (packet.overran || !arena.has(8 * i64(this.symbols))) return false;
    }
    packet.position = start;
    this.width = min(longest, MAX_WIDTH);
    return this.assignCodes(count) && this.readVectors(count) && !packet.overran;
  }

  /** Each entry in turn gets the first code of its length that is free. Codes may be left over. */
  private assignCodes(count: i32): bool {
    let size = 1 << this.width;
    if (!arena.has(4 * i64(this.symbols + size + SLOTS_PER_CODE) + 16)) return false;
    this.entries = arena.take<Ints>(4 * this.symbols);
    const table = changetype<Slots>(arena.top);
    table.clear(size);
    let freeLengths: u64 = 1;
    freeCodes[0] = 0;
    lengths.start();
    for (let entry = 0, symbol = 0; entry < count; entry++) {
      const length = lengths.next(count - entry);
      if (length === 0) continue;
      const reach = (u64(2) << length) - 1;
      if ((freeLengths & reach) === 0 || !arena.has(4 * i64(size + SLOTS_PER_CODE))) return false;
      const parent = 63 - i32(clz(freeLengths & reach));
      const code = freeCodes[parent];
      for (let depth = parent; depth < length; depth++) freeCodes[depth + 1] = code | (1 << depth);
      freeLengths ^= reach & ~((u64(1) << parent) - 1);
      size = addCode(table, this.width, size, code, length, symbol);
      this.entries[symbol++] = entry;
    }
    // The only entry of a book takes its bits, whatever they are.
    if (this.symbols === 1) {
      this.width = 0;
      table[0] = 63 - u32(clz(freeLengths));
    }
    this.table = arena.take<Slots>(4 * size);
    return true;
  }

  private readVectors(count: i32): bool {
    const kind = packet.read(4);
    const dimensions = this.dimensions;
    this.hasVectors = kind !== 0 && dimensions > 0;
    if (kind === 0 || kind > 2) return kind === 0;
    const least = readFloat();
    const step = readFloat();
    const bits = packet.read(4) + 1;
    const cumulative = packet.flag();
    const side = dimensions === 0 ? 0 : latticeSide(count, dimensions);
    const stored = bits * (kind === 1 ? i64(side) : i64(count) * dimensions);
    if (stored > packet.left || !arena.has(4 * i64(this.symbols) * dimensions)) return false;
    this.vectors = arena.take<Floats>(4 * this.symbols * dimensions);
    for (
      let symbol = 0, vector = this.vectors;
      symbol < this.symbols;
      symbol++, vector = vector.from(dimensions)
    ) {
      let entry = this.entries[symbol];
      let last: f32 = 0;
      for (let i = 0; i < dimensions; i++) {
        const index = kind === 1 ? entry % side : entry * dimensions + i;
        if (kind === 1) entry /= side;
        const factor = i32(peekBits(packet.bytes, packet.position + index * bits)) & ((1 << bits) - 1);
        vector[i] = f32(f64(factor) * step + least + last);
        if (cumulative) last = vector[i];
      }
    }
    packet.position += i32(stored);
    return true;
  }
}

/** The books of the stream that is being set up. */
@unmanaged
class Shelf {
  private books: Row<Codebook>;
  private count: i32;

  setUp(): bool {
    this.count = packet.read(8) + 1;
    if (!arena.has(rowBytes<Codebook>(this.count))) return false;
    this.books = arena.take<Row<Codebook>>(rowBytes<Codebook>(this.count));
    for (let i = 0; i < this.count; i++) if (!this.books.at(i).setUp()) return false;
    return true;
  }

  /** Asking for a book that is not there spoils the header. */
  book(index: i32): Codebook {
    if (index >= this.count) packet.abandon();
    return this.books.at(min(index, this.count - 1));
  }

  vectorBook(index: i32): Codebook {
    const book = this.book(index);
    if (!book.hasVectors) packet.abandon();
    return book;
  }
}

export const shelf = changetype<Shelf>(memory.data(16, 16));

/** The addresses of books, and 0 where there is none. */
export type Books = View<usize>;
