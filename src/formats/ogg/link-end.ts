// Finds where a link of an Ogg chain ends, reading only a few of its pages.

import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import type { FoundOggPage } from './page.js';
import { findLastPage, PageCursor } from './page-cursor.js';

/** A span this short is read through. */
const SHORT_SPAN = 1 << 16;
/** A link this short is not searched, so that a file of many takes time in line with its size. */
const TINY_LINK = 1 << 11;

type PagePlace = Pick<FoundOggPage, 'sequence' | 'offset' | 'end'>;

/** What is known of a link once the headers of one of its streams have been read. */
export interface LinkStart {
  readonly serial: number;
  readonly serials: ReadonlySet<number>;
  readonly dataOffset: number;
  readonly firstPage: PagePlace | undefined;
}

/** Tells whether pages are of one link, each further on than the last. */
class LinkPages {
  readonly #ogg: LinkStart;
  #known: PagePlace;
  #largest: number;

  constructor(ogg: LinkStart) {
    this.#ogg = ogg;
    this.#known = ogg.firstPage ?? { sequence: -1, offset: ogg.dataOffset, end: ogg.dataOffset };
    this.#largest = this.#known.end - this.#known.offset;
  }

  get end(): number {
    return this.#known.end;
  }

  /** Files that were simply joined may use a serial number twice, which shows in too few pages for the bytes. */
  includes(page: FoundOggPage): boolean {
    const { serial, serials } = this.#ogg;
    if (page.first || !serials.has(page.serial)) return false;
    const count = page.serial === serial ? page.sequence - this.#known.sequence : 1;
    const most = 1.2 * count * Math.max(this.#largest, page.end - page.offset);
    return count > 0 && (serials.size > 1 || page.end - this.#known.end <= most);
  }

  add({ serial, sequence, offset, end }: FoundOggPage): void {
    this.#known = { sequence: serial === this.#ogg.serial ? sequence : this.#known.sequence, offset, end };
    this.#largest = Math.max(this.#largest, end - offset);
  }
}

/** Strides that double find a page beyond the link, and a bisection then finds the first such page. */
function* findEnd(reader: ByteReader, ogg: LinkStart, size: number, lastPage?: FoundOggPage): Task<number> {
  const known = new LinkPages(ogg);
  if (lastPage && size - known.end > SHORT_SPAN && known.includes(lastPage)) return size;
  for (let readUpTo = ogg.dataOffset + TINY_LINK; ; ) {
    for (const pages = new PageCursor(reader, known.end); known.end <= readUpTo; ) {
      const page = yield* pages.next();
      if (!page || page.first) return page?.offset ?? size;
      known.add(page);
    }
    let high = size;
    for (let stride = SHORT_SPAN; high - known.end > SHORT_SPAN; stride *= 2) {
      const offset = known.end + Math.min(stride, Math.floor((high - known.end) / 2));
      const page = yield* new PageCursor(reader, offset).peek(high);
      if (page && known.includes(page)) known.add(page);
      else high = offset;
    }
    // The search may have stopped at pages that only grew, and then goes on.
    readUpTo = high + SHORT_SPAN;
  }
}

/** Whether a page is of this stream, has a position and is not empty. */
export function isTimed(page: FoundOggPage, serial: number): boolean {
  return page.serial === serial && page.granule !== -1n && page.lacing.length > 0;
}

export interface LinkEnd {
  readonly end: number;
  /** The last page of the stream that has a position and is not empty. */
  readonly last: FoundOggPage | undefined;
}

/** `lastPage` is that of the file. */
export function* measureLink(
  reader: ByteReader,
  ogg: LinkStart,
  size: number,
  lastPage: FoundOggPage | undefined,
): Task<LinkEnd> {
  const end = yield* findEnd(reader, ogg, size, lastPage);
  const timed = (page: FoundOggPage) => isTimed(page, ogg.serial);
  const isLast = end === size && lastPage && timed(lastPage);
  return { end, last: isLast ? lastPage : yield* findLastPage(reader, ogg.dataOffset, end, timed) };
}
