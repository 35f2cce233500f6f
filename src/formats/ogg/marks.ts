// The places in a link from which reading can start.

import { countFrames } from '../../core/codec.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { searchMarks } from '../search.js';
import type { OggLink, PageMark } from './link.js';
import { PageCursor } from './page-cursor.js';
import { StreamReader } from './stream-reader.js';

/** The first page between two offsets that ends a whole packet of audio and is not the link's last. */
export function* markAfter(
  reader: ByteReader,
  { serial, origin, link, leadIn, end = 0 }: OggLink,
  offset: number,
  limit: number = end,
): Task<PageMark | undefined> {
  const stream = new StreamReader(new PageCursor(reader, offset), serial, () => {});
  const { grid } = link.stream;
  for (let page = yield* stream.pages.next(limit); page; page = yield* stream.pages.next(limit)) {
    if (page.serial !== serial) continue;
    const { packets } = stream.add(page);
    const stated = Number(page.granule - origin);
    // One packet alone may give no samples.
    if (page.granule !== -1n && !page.last && countFrames(link.stream, [...packets, ...packets]) > 0)
      return {
        offset: page.offset,
        position: grid * Math.round((stated + leadIn) / grid) - leadIn,
        stated,
        packets,
      };
  }
  return undefined;
}

/** A mark at or a little before a position. Undefined stands for the start of the link. */
export function* markNear(reader: ByteReader, ogg: OggLink, position: number): Task<PageMark | undefined> {
  if (ogg.marks) return ogg.marks.findLast((mark) => mark.position <= position);
  const first = { offset: ogg.dataOffset, position: 0 };
  const last = { offset: ogg.end ?? 0, position: ogg.link.length ?? 0 };
  return yield* searchMarks(first, last, position, (offset, limit) => markAfter(reader, ogg, offset, limit));
}

/** Reads the packets after a marked page, or from the link's first. */
export function* streamFrom(
  reader: ByteReader,
  ogg: OggLink,
  mark: PageMark | undefined,
  warn: Warn,
): Task<StreamReader> {
  const pages = new PageCursor(reader, mark?.offset ?? ogg.dataOffset);
  const stream = new StreamReader(pages, ogg.serial, warn);
  const page = mark || ogg.headersThere > 0 ? yield* pages.next() : undefined;
  let batch = page && stream.add(page);
  while (batch && (yield* pages.peek())?.first && !mark) yield* pages.next();
  for (let left = mark ? 0 : ogg.headersThere; batch && left > 0; left--) {
    if (batch.packets.length === 0) batch = yield* stream.next();
    batch?.packets.shift();
  }
  if (!mark && batch?.packets.length) stream.waiting = batch;
  return stream;
}
