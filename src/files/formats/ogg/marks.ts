// The places in a link from which decoding can start.

import type { ByteReader } from '../../../containers/byte-reader.js';
import { PageCursor } from '../../../containers/ogg/page-cursor.js';
import { StreamReader } from '../../../containers/ogg/stream-reader.js';
import type { Task } from '../../../containers/task.js';
import { type Mark, searchMarks } from '../../search.js';
import type { OggLink } from './link.js';

/** A page, and the position after it. */
export interface PageMark extends Mark {
  /** The whole packets that end on it. */
  readonly packets: readonly Uint8Array[];
}

/** The first page between two offsets that ends a whole packet of audio and is not the link's last. */
export function* markAfter(
  reader: ByteReader,
  { serial, origin, decoder, leadIn, format: { grid = 1 }, end = 0 }: OggLink,
  offset: number,
  limit: number = end,
): Task<PageMark | undefined> {
  const stream = new StreamReader(new PageCursor(reader, offset), serial, () => {});
  for (let page = yield* stream.pages.next(limit); page; page = yield* stream.pages.next(limit)) {
    if (page.serial !== serial) continue;
    const { packets } = stream.add(page);
    const decoded = Number(page.granule - origin) + leadIn;
    // One packet alone may give no samples.
    if (page.granule !== -1n && !page.last && decoder.countFrames([...packets, ...packets]) > 0)
      return { offset: page.offset, position: grid * Math.round(decoded / grid) - leadIn, packets };
  }
  return undefined;
}

/** A mark at or a little before a position. Undefined stands for the start of the link. */
export function markNear(reader: ByteReader, ogg: OggLink, position: number): Task<PageMark | undefined> {
  const first = { offset: ogg.dataOffset, position: 0 };
  const last = { offset: ogg.end ?? 0, position: ogg.link.length ?? 0 };
  return searchMarks(first, last, position, (offset, limit) => markAfter(reader, ogg, offset, limit));
}

/** The last mark before a position. */
export function* markBefore(reader: ByteReader, ogg: OggLink, position: number): Task<PageMark | undefined> {
  for (let mark = yield* markNear(reader, ogg, position - 1); ; ) {
    const next = yield* markAfter(reader, ogg, mark ? mark.offset + 1 : ogg.dataOffset);
    if (!next || next.position >= position) return mark;
    mark = next;
  }
}
