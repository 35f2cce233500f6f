// Finds the links of an Ogg file and their lengths. Of a large file, it reads only a few pages of each link.

import { checkLinkCount, MAX_LINKS } from '../../core/limits.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { bitrateOf, type DemuxContext } from '../format.js';
import { type OggLink, openLink, type PageMark } from './link.js';
import { isTimed, type LinkEnd, measureLink } from './link-end.js';
import type { OggMapping } from './mappings.js';
import { markAfter, streamFrom } from './marks.js';
import type { FoundOggPage } from './page.js';
import { findLastPage, PageCursor } from './page-cursor.js';
import { OggTimeline } from './timeline.js';

/** A link this small is read through, which finds all that is odd in it. */
const SMALL_LINK = 1 << 16;
/** The bytes between the marks of a link that was read through. */
const MARK_SPACING = 1 << 15;

/** Times the packets from a mark to the end of the link, and notes marks on the way. */
function* countFrom(
  reader: ByteReader,
  ogg: OggLink,
  start?: PageMark,
): Task<{ timeline: OggTimeline; marks: PageMark[] }> {
  const stream = yield* streamFrom(reader, ogg, start, () => {});
  const timeline = new OggTimeline(ogg, start);
  const marks: PageMark[] = [];
  for (let batch = yield* stream.next(); batch; batch = yield* stream.next()) {
    yield* timeline.stamp(batch, 0, stream.pages);
    const isDue = batch.page.offset >= (marks.at(-1)?.offset ?? ogg.dataOffset) + MARK_SPACING;
    if (isDue && !batch.page.last) marks.push(timeline.markOf(batch));
  }
  return { timeline, marks };
}

/** The granule positions of a link are trusted if its last pages fit their packets. Otherwise all packets are counted. */
function* lengthOfLink(reader: ByteReader, ogg: OggLink, last: FoundOggPage): Task<number> {
  if (last.offset - ogg.dataOffset > SMALL_LINK) {
    // The last page may trim, so it takes two more to see whether pages fit.
    const isOwn = (page: FoundOggPage) => isTimed(page, ogg.serial);
    const before = yield* findLastPage(reader, ogg.dataOffset, last.offset, isOwn);
    const earlier = before && (yield* findLastPage(reader, ogg.dataOffset, before.offset, isOwn));
    const mark = earlier && (yield* markAfter(reader, ogg, earlier.offset));
    const tail = mark && (yield* countFrom(reader, ogg, mark)).timeline;
    if (!tail?.misfit) return tail?.position ?? Number(last.granule - ogg.origin);
  }
  const { timeline, marks } = yield* countFrom(reader, ogg);
  if (timeline.misfit > 0) ogg.marks = marks;
  return timeline.position;
}

/** `known` are the links that have been opened already. They are kept, as packets and chunks refer to them. */
export function* measureLinks(
  context: DemuxContext,
  mappings: readonly OggMapping[],
  known: readonly OggLink[],
  size: number,
): Task<OggLink[]> {
  const { reader } = context;
  const byOffset = new Map(known.map((ogg) => [ogg.offset, ogg]));
  const lastPage = yield* findLastPage(reader, known[0].offset, size, () => true);
  const links: OggLink[] = [];
  for (let ogg: OggLink | undefined = known[0]; ogg; ) {
    const { link } = ogg;
    link.index = links.length;
    checkLinkCount(links.push(ogg));
    const { end, last }: LinkEnd = yield* measureLink(reader, ogg, size, lastPage);
    ogg.end = end;
    const length = ogg.firstPage && last ? yield* lengthOfLink(reader, ogg, last) : 0;
    link.length = Math.floor(Math.min(Math.max(length, 0), Number.MAX_SAFE_INTEGER / MAX_LINKS));
    link.bitrate = ogg.serials.size === 1 ? bitrateOf(end - ogg.dataOffset, link) : undefined;
    const next: OggLink | undefined =
      end < size
        ? (yield* openLink(context, new PageCursor(reader, end), mappings, () => {}))?.ogg
        : undefined;
    ogg = next && (byOffset.get(next.offset) ?? next);
  }
  return links;
}
