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

/**
 * Whether the file's last page is the link's. Files that were simply joined may use a serial number twice,
 * which shows in far too few pages for the bytes.
 */
function reachesEnd({ serials, firstPage }: OggLink, last: FoundOggPage): boolean {
  if (!serials.has(last.serial) || !firstPage) return false;
  const pageBytes = Math.max(firstPage.end - firstPage.offset, last.end - last.offset);
  return (
    serials.size > 1 ||
    last.end - firstPage.offset <= 1.5 * pageBytes * (last.sequence - firstPage.sequence + 1)
  );
}

/** Strides that double find a page beyond the link, and a bisection then finds the first such page. */
function* findEnd(
  reader: ByteReader,
  { serial, serials, firstPage, dataOffset }: OggLink,
  size: number,
): Task<number> {
  let low = firstPage?.end ?? dataOffset;
  let sequence = firstPage?.sequence ?? -1;
  const belongs = (page: FoundOggPage) =>
    !page.first && serials.has(page.serial) && (page.serial !== serial || page.sequence > sequence);
  for (let high = size, stride = SHORT_SPAN; high - low > SHORT_SPAN; stride *= 2) {
    const offset = low + Math.min(stride, Math.floor((high - low) / 2));
    const page = yield* new PageCursor(reader, offset).peek(high);
    if (!page || !belongs(page)) high = offset;
    else [low, sequence] = [page.end, page.serial === serial ? page.sequence : sequence];
  }
  const pages = new PageCursor(reader, low);
  for (let page = yield* pages.next(); page; page = yield* pages.next()) if (page.first) return page.offset;
  return size;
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
    const { serial, origin, offset, link } = ogg;
    const whole: boolean = lastPage !== undefined && size - offset > SHORT_SPAN && reachesEnd(ogg, lastPage);
    const end: number = whole ? size : yield* findEnd(reader, ogg, size);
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
