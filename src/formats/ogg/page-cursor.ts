import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { type FoundOggPage, OggPageReader } from './page.js';

/** Reads the pages of a source, from any offset on. */
export class PageCursor {
  readonly reader: ByteReader;
  /** The end of the last page that was taken, or else where reading started. */
  position: number;
  #scanner: OggPageReader;
  #scanned: number;
  #pages: FoundOggPage[] = [];
  /** It starts small, as a search wants only a page or two. */
  #stride = 1 << 9;
  #ended = false;

  constructor(reader: ByteReader, offset: number = reader.position) {
    this.reader = reader;
    this.position = this.#scanned = offset;
    this.#scanner = new OggPageReader(offset);
  }

  /** Where the input has been read up to. */
  get scanned(): number {
    return this.#scanned;
  }

  /** The next page, without taking it. The search ends when it is well past `limit`. */
  *peek(limit = Number.POSITIVE_INFINITY): Task<FoundOggPage | undefined> {
    while (this.#pages.length === 0 && !this.#ended && this.#scanned < limit + 2 ** 16) {
      this.reader.position = this.#scanned;
      const bytes = (yield* this.reader.fill(1)).subarray(0, this.#stride);
      this.#stride = Math.min(4 * this.#stride, 1 << 15);
      this.#scanned += bytes.length;
      this.#ended = bytes.length === 0;
      this.#pages = (this.#ended ? this.#scanner.flush() : this.#scanner.push(bytes)).reverse();
    }
    const page = this.#pages.at(-1);
    return page && page.offset < limit ? page : undefined;
  }

  *next(limit?: number): Task<FoundOggPage | undefined> {
    const page = yield* this.peek(limit);
    if (page) this.position = (this.#pages.pop() as FoundOggPage).end;
    return page;
  }
}

/** The last page between two offsets that is `wanted`. */
export function* findLastPage(
  reader: ByteReader,
  from: number,
  to: number,
  wanted: (page: FoundOggPage) => boolean,
): Task<FoundOggPage | undefined> {
  for (let end = to, span = 1 << 14; end > from; end -= span, span = Math.min(2 * span, 1 << 20)) {
    const pages = new PageCursor(reader, Math.max(end - span, from));
    let found: FoundOggPage | undefined;
    for (
      let page = yield* pages.next(end);
      page;
      page = page.end < end ? yield* pages.next(end) : undefined
    ) {
      if (wanted(page)) found = page;
    }
    if (found) return found;
  }
  return undefined;
}
