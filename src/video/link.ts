// The Theora stream of one link of an Ogg chain: its headers, its length, and its packets with their numbers.

import { CodecError } from '../../bindings/error.js';
import {
  COMMENTS,
  hasSignature,
  IDENTIFICATION,
  placeOf,
  readTheoraHead,
  SETUP,
  type TheoraInfo,
} from '../codecs/theora/head.js';
import { checkLinkCount, MAX_LINKS } from '../core/limits.js';
import type { Task } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import { type LinkEnd, type LinkStart, measureLink } from '../formats/ogg/link-end.js';
import { findLastPage, PageCursor } from '../formats/ogg/page-cursor.js';
import { type Batch, readFirstPages, StreamReader } from '../formats/ogg/stream-reader.js';
import { type Mark, searchMarks } from '../formats/search.js';
import type { ByteReader } from '../io/byte-reader.js';

export interface VideoLink extends LinkStart {
  readonly info: TheoraInfo;
  readonly headers: readonly Uint8Array[];
  /** The first packets of the link's other streams. */
  readonly others: readonly Uint8Array[];
  readonly offset: number;
  /** What granule positions call its first frame. */
  readonly origin: number;
  /** The frames that end on its first page, which is all that there are if that has no granule position. */
  readonly firstFrames: number;
  /** Known in a file that can seek, and in a stream once the link is over. */
  end?: number;
  length?: number;
}

function isHeader(packet: Uint8Array): boolean {
  return packet[0] >= IDENTIFICATION && hasSignature(packet, packet[0]);
}

/** The next page on which frames end. Headers, also those of reserved types, are left out. */
export function* nextFrames(stream: StreamReader): Task<Batch | undefined> {
  for (let batch = yield* stream.next(); batch; batch = yield* stream.next()) {
    const packets = batch.packets.filter((packet) => !isHeader(packet));
    if (packets.length > 0) return { ...batch, packets };
  }
  return undefined;
}

/** Opens the next link that has Theora. `track` counts its Theora streams, and a link with fewer gives its first. */
export function* openVideoLink(
  pages: PageCursor,
  track: number,
  warn: Warn,
): Task<{ link: VideoLink; stream: StreamReader; tracks: number } | undefined> {
  for (let firsts = yield* readFirstPages(pages); firsts.length > 0; firsts = yield* readFirstPages(pages)) {
    const videos = firsts.filter((page) => hasSignature(page.body, IDENTIFICATION));
    const first = videos[track] ?? videos[0];
    if (!first) continue;
    const info = readTheoraHead(first.body);
    const stream = new StreamReader(pages, first.serial, warn);
    const headers = [first.body.slice(), new Uint8Array(0)];
    let batch: Batch | undefined = stream.add(first);
    for (;;) {
      headers[1] = batch.packets.find((packet) => hasSignature(packet, COMMENTS))?.slice() ?? headers[1];
      const setup = batch.packets.find((packet) => hasSignature(packet, SETUP));
      if (setup && headers.push(setup.slice())) break;
      batch = batch.packets.every(isHeader) ? yield* stream.next() : undefined;
      if (!batch) throw new CodecError('invalid-data', 'The Theora stream lacks its setup header.');
    }
    const dataOffset = batch.page.first ? batch.page.end : batch.page.offset;
    stream.waiting = batch;
    batch = yield* nextFrames(stream);
    // A live stream that was joined midway has a gap here, which is no loss.
    stream.waiting = batch && { ...batch, hole: false };
    const stated =
      batch && batch.page.granule > 0n
        ? placeOf(info, batch.page.granule).frame + 1 - batch.packets.length
        : 0;
    const link: VideoLink = {
      info,
      headers,
      others: firsts.filter((page) => page !== first).map(({ body }) => body.slice(0, 80)),
      serial: first.serial,
      serials: new Set(firsts.map(({ serial }) => serial)),
      offset: firsts[0].offset,
      dataOffset,
      firstPage: batch && { sequence: batch.page.sequence, offset: batch.page.offset, end: batch.page.end },
      origin: stated,
      firstFrames: batch?.packets.length ?? 0,
    };
    return { link, stream, tracks: videos.length };
  }
  return undefined;
}

/** The same for a link after the first, where bad headers cost only that link. */
export function* openLaterLink(
  pages: PageCursor,
  track: number,
  warn: Warn,
): ReturnType<typeof openVideoLink> {
  for (;;) {
    try {
      return yield* openVideoLink(pages, track, warn);
    } catch (error) {
      if (!(error instanceof CodecError) || (error.code !== 'invalid-data' && error.code !== 'unsupported'))
        throw error;
      warn(`A link was skipped. ${error.message}`);
    }
  }
}

export function* measureVideo(
  reader: ByteReader,
  first: VideoLink,
  track: number,
  size: number,
): Task<VideoLink[]> {
  const lastPage = yield* findLastPage(reader, first.offset, size, () => true);
  const links: VideoLink[] = [];
  for (let link: VideoLink | undefined = first; link; ) {
    checkLinkCount(links.push(link));
    const { end, last }: LinkEnd = yield* measureLink(reader, link, size, lastPage);
    const frames = link.firstPage && last ? placeOf(link.info, last.granule).frame + 1 - link.origin : 0;
    link.end = end;
    link.length = Math.min(
      Math.max(frames, link.firstFrames),
      Math.floor(Number.MAX_SAFE_INTEGER / MAX_LINKS),
    );
    link =
      end < size ? (yield* openLaterLink(new PageCursor(reader, end), track, () => {}))?.link : undefined;
  }
  return links;
}

/** A page, the number of the frame after it, and that of the key frame which its last frame rests on. */
export interface FrameMark extends Mark {
  readonly keyFrame: number;
}

/** A mark at or a little before a frame. Undefined stands for the start of the link. */
export function markNear(reader: ByteReader, link: VideoLink, frame: number): Task<FrameMark | undefined> {
  const first = { offset: link.firstPage?.offset ?? link.dataOffset, position: 0 };
  const last = { offset: link.end ?? 0, position: link.length ?? 0 };
  return searchMarks(first, last, frame, function* (offset, limit): Task<FrameMark | undefined> {
    const pages = new PageCursor(reader, offset);
    for (let page = yield* pages.next(limit); page; page = yield* pages.next(limit)) {
      if (page.serial !== link.serial || page.granule <= 0n) continue;
      const { frame, keyFrame } = placeOf(link.info, page.granule);
      return { offset: page.offset, position: frame + 1 - link.origin, keyFrame: keyFrame - link.origin };
    }
    return undefined;
  });
}

/** Reads the packets after a marked page, or from the link's first. */
export function* streamFrom(
  reader: ByteReader,
  link: VideoLink,
  mark: Mark | undefined,
  warn: Warn,
): Task<StreamReader> {
  const pages = new PageCursor(reader, mark?.offset ?? link.dataOffset);
  const stream = new StreamReader(pages, link.serial, warn);
  while ((yield* pages.peek())?.first) yield* pages.next();
  const page = mark && (yield* pages.next());
  if (page) stream.add(page);
  return stream;
}
