// Finds the links of an Ogg file and their lengths, reading only a few pages of each.

import { CodecError } from '../../../../bindings/error.js';
import type { ByteReader } from '../../../containers/byte-reader.js';
import type { FoundOggPage } from '../../../containers/ogg/page.js';
import { findLastPage, PageCursor } from '../../../containers/ogg/page-cursor.js';
import type { Task } from '../../../containers/task.js';
import type { Reading } from '../../format.js';
import type { OggCodec } from './decoders.js';
import { type OggLink, openLink } from './link.js';

export const MAX_LINKS = 65536;
/** A span this short is read through. */
const SHORT_SPAN = 1 << 16;

type PagePlace = Pick<FoundOggPage, 'sequence' | 'offset' | 'end'>;

/** Tells whether pages are of one link, each further on than the last. */
class LinkPages {
  readonly #ogg: OggLink;
  #known: PagePlace;
  #largest: number;

  constructor(ogg: OggLink) {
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
function* findEnd(reader: ByteReader, ogg: OggLink, size: number, lastPage?: FoundOggPage): Task<number> {
  const known = new LinkPages(ogg);
  if (lastPage && size - known.end > SHORT_SPAN && known.includes(lastPage)) return size;
  for (;;) {
    let high = size;
    for (let stride = SHORT_SPAN; high - known.end > SHORT_SPAN; stride *= 2) {
      const offset = known.end + Math.min(stride, Math.floor((high - known.end) / 2));
      const page = yield* new PageCursor(reader, offset).peek(high);
      if (page && known.includes(page)) known.add(page);
      else high = offset;
    }
    // The search may have stopped at pages that only grew, and then goes on.
    for (const pages = new PageCursor(reader, known.end); known.end <= high + SHORT_SPAN; ) {
      const page = yield* pages.next();
      if (!page || page.first) return page?.offset ?? size;
      known.add(page);
    }
  }
}

export function* measureLinks(
  reading: Reading,
  codecs: readonly OggCodec[],
  first: OggLink,
  size: number,
): Task<OggLink[]> {
  const { reader } = reading;
  const lastPage = yield* findLastPage(reader, first.offset, size, () => true);
  const links: OggLink[] = [];
  for (let ogg: OggLink | undefined = first; ogg; ) {
    if (links.push(ogg) > MAX_LINKS)
      throw new CodecError('limit', `This Ogg file has more than ${MAX_LINKS} links.`);
    const { serial, origin, link } = ogg;
    const end: number = yield* findEnd(reader, ogg, size, lastPage);
    const timed = (page: FoundOggPage) => page.serial === serial && page.granule !== -1n;
    const last =
      end === size && lastPage && timed(lastPage)
        ? lastPage
        : yield* findLastPage(reader, ogg.dataOffset, end, timed);
    const length =
      ogg.firstPage && last
        ? Math.min(Math.max(Number(last.granule - origin), 0), Number.MAX_SAFE_INTEGER / MAX_LINKS)
        : 0;
    const bitrate =
      length > 0 && ogg.serials.size === 1
        ? Math.round((8 * (end - ogg.dataOffset) * link.sampleRate) / length)
        : undefined;
    ogg.end = end;
    ogg.link = { ...link, length: Math.floor(length), bitrate };
    ogg =
      end < size ? (yield* openLink(reading, new PageCursor(reader, end), codecs, () => {}))?.ogg : undefined;
  }
  return links;
}
