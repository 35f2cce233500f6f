// Finds the links of an Ogg file and their lengths, reading only a few pages of each.

import { checkLinkCount, type LinkEnd, MAX_LINKS, measureLink } from '../../../containers/ogg/link-end.js';
import { findLastPage, PageCursor } from '../../../containers/ogg/page-cursor.js';
import type { Task } from '../../../containers/task.js';
import type { Reading } from '../../format.js';
import type { OggCodec } from './codec.js';
import { type OggLink, openLink } from './link.js';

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
    checkLinkCount(links.push(ogg));
    const { origin, link } = ogg;
    const { end, last }: LinkEnd = yield* measureLink(reader, ogg, size, lastPage);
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
