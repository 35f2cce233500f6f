// Residues (section 8): the fine structure of the spectrum, as a sum of vectors in up to eight passes.

import { add, evens, odds } from '../../dsp/simd';
import { peekBits } from '../../entropy/bits';
import { findLongCode, lengthOf, symbolOf } from '../../entropy/huffman';
import { arena } from '../../memory/arena';
import { Bytes, Floats, View } from '../../memory/views';
import { Books, Codebook, shelf } from './codebook';
import { bitsOf, packet } from './packet';

const PASSES = 8;

/** The addresses of the spectra of some channels. */
export type Spectra = View<usize>;

const cascades = changetype<Bytes>(memory.data(64, 16));
const single = changetype<Spectra>(memory.data(16, 16));

/**
 * Adds `count` values from vectors that lie end to end, each with the size of a `Vector`, or of two.
 * The bits after a code are fetched while its slot is, so that one load and not two lies between codes.
 */
function addWholeVectors<Vector>(book: Codebook, target: Floats, count: i32): void {
  const bytes = packet.bytes;
  const end = packet.end;
  const table = book.table;
  const mask = (1 << book.width) - 1;
  const dimensions = book.dimensions;
  const vectors = book.vectors;
  let position = packet.position;
  let bits = peekBits(bytes, position);
  for (const stop = target.from(count).address; target.address < stop; target = target.from(dimensions)) {
    const window = peekBits(bytes, position);
    let slot = table[i32(bits) & mask];
    if (lengthOf(slot) === 0) {
      slot = findLongCode(table, book.width, slot, window);
      if (slot === 0) position = end + 1;
    }
    bits = window >>> u64(slot);
    position += lengthOf(slot);
    if (position > end) break;
    const vector = vectors.from(symbolOf(slot) * dimensions);
    if (sizeof<Vector>() === 4) target[0] += vector[0];
    else if (sizeof<Vector>() === 8) {
      const sum = add(v128.load64_zero(target.address), v128.load64_zero(vector.address));
      v128.store64_lane(target.address, sum, 0);
    } else {
      target.setVec(0, add(target.vec(0), vector.vec(0)));
      if (dimensions === 8) target.setVec(4, add(target.vec(4), vector.vec(4)));
    }
  }
  packet.position = position;
}

/** In residue 0, the values of a vector are spread over the partition. */
function addAnyVectors(book: Codebook, target: Floats, count: i32, spread: bool): void {
  const dimensions = book.dimensions;
  const stride = spread ? count / dimensions : 1;
  const end = spread ? stride : count;
  for (let at = 0; at < end; at += spread ? 1 : dimensions) {
    const symbol = book.readSymbol();
    if (symbol < 0) return;
    const vector = book.vectors.from(symbol * dimensions);
    for (let i = 0; i < min(dimensions, count - at); i++) target[at + i * stride] += vector[i];
  }
}

function deinterleave(source: Floats, spectra: Spectra, channels: i32, lines: i32): void {
  if (channels === 2) {
    const left = changetype<Floats>(spectra[0]);
    const right = changetype<Floats>(spectra[1]);
    for (let i = 0; i < lines; i += 4, source = source.from(8)) {
      left.setVec(i, evens(source.vec(0), source.vec(4)));
      right.setVec(i, odds(source.vec(0), source.vec(4)));
    }
    return;
  }
  for (let channel = 0; channel < channels; channel++) {
    const spectrum = changetype<Floats>(spectra[channel]);
    for (let i = 0; i < lines; i++) spectrum[i] = source[i * channels + channel];
  }
}

@unmanaged
export class Residue {
  kind: i32;
  private begin: i32;
  private end: i32;
  private partitionSize: i32;
  private classCount: i32;
  private classBook: Codebook;
  /** For each class, the book of each pass. */
  private books: Books;
  private passes: i32;

  setUp(): bool {
    this.kind = packet.read(16);
    this.begin = packet.read(24);
    this.end = packet.read(24);
    this.partitionSize = packet.read(24) + 1;
    this.classCount = packet.read(6) + 1;
    this.classBook = shelf.book(packet.read(8));
    if (this.kind > 2 || this.classBook.dimensions === 0 || !arena.has(4 * PASSES * this.classCount))
      return false;
    this.books = arena.take<Books>(4 * PASSES * this.classCount);
    this.passes = 0;
    for (let i = 0; i < this.classCount; i++) {
      const low = packet.read(3);
      cascades[i] = u8(low | (packet.flag() ? packet.read(5) << 3 : 0));
      this.passes = max(this.passes, bitsOf(cascades[i]));
    }
    for (let i = 0; i < PASSES * this.classCount; i++) {
      const book =
        ((cascades[i / PASSES] >> u8(i % PASSES)) & 1) !== 0 ? shelf.vectorBook(packet.read(8)) : null;
      this.books[i] = book !== null && book.symbols > 0 ? changetype<usize>(book) : 0;
    }
    return true;
  }

  /** Fills the spectra. `work` has room for the lines of all channels, and `classes` a byte for each. */
  read(spectra: Spectra, channels: i32, lines: i32, work: Floats, classes: Bytes): void {
    if (this.kind === 2 && channels > 1) {
      single[0] = work.address;
      this.readPasses(single, 1, channels * lines, classes);
      deinterleave(work, spectra, channels, lines);
    } else this.readPasses(spectra, channels, lines, classes);
  }

  private readPasses(spectra: Spectra, channels: i32, lines: i32, classes: Bytes): void {
    for (let channel = 0; channel < channels; channel++) changetype<Floats>(spectra[channel]).clear(lines);
    const size = this.partitionSize;
    const partitions = (min(this.end, lines) - this.begin) / size;
    for (let pass = 0; pass < this.passes; pass++) {
      for (let partition = 0, known = pass === 0 ? 0 : partitions; partition < partitions; partition++) {
        const row = classes.from(partition * channels);
        if (partition === known) {
          this.readClasses(row, channels, partitions - partition);
          known += this.classBook.dimensions;
        }
        for (let channel = 0; channel < channels; channel++) {
          if (packet.overran) return;
          const book = this.books[PASSES * row[channel] + pass];
          if (book === 0) continue;
          const target = changetype<Floats>(spectra[channel]).from(this.begin + partition * size);
          this.addPartition(changetype<Codebook>(book), target);
        }
      }
    }
  }

  /** An entry's digits are the classes of the next partitions, the first highest. */
  private readClasses(row: Bytes, channels: i32, left: i32): void {
    const base = u32(this.classCount);
    for (let channel = 0; channel < channels; channel++) {
      let entry = u32(this.classBook.readEntry());
      if (packet.overran) return;
      for (let i = this.classBook.dimensions - 1; i >= 0; i--, entry /= base) {
        // A book may claim thousands of digits, which are zeros.
        if (entry === 0 || base === 1) i = min(i, left - 1);
        if (i < left) row[i * channels + channel] = u8(entry % base);
      }
    }
  }

  @inline
  private addPartition(book: Codebook, target: Floats): void {
    const size = this.partitionSize;
    const dimensions = book.dimensions;
    const whole = this.kind !== 0 && (size & (dimensions - 1)) === 0;
    if (whole && dimensions === 2) addWholeVectors<f64>(book, target, size);
    else if (whole && (dimensions === 4 || dimensions === 8)) addWholeVectors<v128>(book, target, size);
    else if (dimensions === 1) addWholeVectors<f32>(book, target, size);
    else addAnyVectors(book, target, size, this.kind === 0);
  }
}
