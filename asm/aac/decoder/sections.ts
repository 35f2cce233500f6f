// What a channel says of its bands before its lines come: their books, in sections, and their gains.

import { lengthOf } from '../../entropy/huffman';
import { reader } from '../../entropy/msb-reader';
import { Bytes, Floats, Ints } from '../../memory/views';
import { Book } from '../codebooks';
import { gainOf } from '../quantizer';
import { peek } from './bits';
import { differenceOf, findScaleFactor } from './huffman';
import { GROUP_STEP, LineOrder, MAX_FRAME_BANDS } from './line-order';

/** The scale factor whose gain is 1. */
const UNITY = 100;
/** The energy of noise starts this far below the global gain. Its first difference has 9 bits and a bias. */
const NOISE_OFFSET = 90;
const NOISE_BIAS = 256;

/** Bands that follow each other in one group, and have one book. */
@unmanaged
export class Section {
  book: Book;
  start: i32;
  end: i32;
}

@unmanaged
export class Sections {
  count: i32;
  /** A bit for each book that occurs. */
  bookMask: i32;
  /** A hash of the gains, from which the noise is seeded. */
  hash: u32;

  /** The gain of each band: of its lines, of its noise, or from the left channel to the right. */
  @inline
  get gains(): Floats {
    return changetype<Floats>(changetype<usize>(this) + offsetof<Sections>());
  }

  /** The book of each band. */
  @inline
  get books(): Bytes {
    return changetype<Bytes>(this.gains.from(MAX_FRAME_BANDS));
  }

  @inline
  at(index: i32): Section {
    return changetype<Section>(changetype<Ints>(this.books.from(MAX_FRAME_BANDS)).from(3 * index));
  }

  /** Reads section_data. The silent bands above `bandCount` become a section too. Returns false if it is damaged. */
  read(order: LineOrder, bandCount: i32, isShort: bool): bool {
    const width = isShort ? 3 : 5;
    const more = (1 << width) - 1;
    let position = reader.position;
    this.count = 0;
    this.bookMask = 0;
    for (let base = 0; base < GROUP_STEP * order.groups; base += GROUP_STEP) {
      const limit = base + bandCount;
      for (let start = base; start < limit; ) {
        if (position > reader.end) return false;
        const bits = peek(position);
        const book = i32(bits >>> 60);
        let end = start;
        position += 4;
        // The bits of one look outlast the longest section.
        for (let step = more, bitsLeft = bits << 4; step === more && end <= limit; bitsLeft <<= u64(width)) {
          step = i32(bitsLeft >>> u64(64 - width));
          end += step;
          position += width;
        }
        if (end > limit || book === Book.Reserved) return false;
        this.add(book, start, end);
        start = end;
      }
      this.add(Book.Zero, limit, base + order.bands.count);
    }
    reader.position = position;
    return !reader.overran;
  }

  @inline
  private add(book: Book, start: i32, end: i32): void {
    const section = this.at(this.count);
    section.book = book;
    section.start = start;
    section.end = end;
    this.count += i32(end > start);
    this.bookMask |= 1 << book;
  }

  /** Reads scale_factor_data. Returns false if it is damaged. */
  readGains(globalGain: i32): bool {
    const gains = this.gains;
    let position = reader.position;
    let scaleFactor = globalGain;
    let noise = globalGain - NOISE_OFFSET;
    let intensity = 0;
    let hasNoise = false;
    let allFactors = 0;
    let hash = u32(globalGain);
    for (let index = 0; index < this.count; index++) {
      const section = this.at(index);
      const book = section.book;
      const end = section.end;
      let band = section.start;
      if (book === Book.Zero) {
        for (; band < end; band++) gains[band] = 0;
      } else if (book <= Book.Escape) {
        // Each code is looked up in the bits that the one before has left, while the next bits are on their way.
        for (let ahead = peek(position); band < end; band++) {
          const slot = findScaleFactor(ahead);
          ahead = peek(position) << u64(slot);
          position += lengthOf(slot);
          scaleFactor += differenceOf(slot);
          allFactors |= scaleFactor;
          hash = 31 * hash + slot;
          gains[band] = gainOf(scaleFactor - UNITY);
        }
      }
      for (; band < end; band++) {
        const bits = peek(position);
        const slot = findScaleFactor(bits);
        const isFirstNoise = book === Book.Noise && !hasNoise;
        const difference = isFirstNoise ? i32(bits >>> 55) - NOISE_BIAS : differenceOf(slot);
        position += isFirstNoise ? 9 : lengthOf(slot);
        hash = 31 * hash + difference;
        if (book === Book.Noise) {
          hasNoise = true;
          noise += difference;
          gains[band] = gainOf(min(max(noise, -UNITY), 255 - UNITY));
        } else {
          intensity -= difference;
          gains[band] = gainOf(min(max(intensity, -UNITY), 255 - UNITY));
        }
      }
    }
    reader.position = position;
    this.hash = hash;
    return u32(allFactors) < 256 && !reader.overran;
  }

  /** Fills in `books`, which only some tools need. */
  listBooks(): void {
    for (let index = 0; index < this.count; index++) {
      const section = this.at(index);
      for (let band = section.start; band < section.end; band++) this.books[band] = u8(section.book);
    }
  }
}

const SECTIONS_BYTES = i32(offsetof<Sections>()) + MAX_FRAME_BANDS * (4 + 1 + i32(offsetof<Section>()));

/** Those of the element that is being read. Only a pair has the second. */
export const leftSections = changetype<Sections>(memory.data(SECTIONS_BYTES, 16));
export const rightSections = changetype<Sections>(memory.data(SECTIONS_BYTES, 16));
