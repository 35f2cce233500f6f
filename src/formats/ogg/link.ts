// One link of an Ogg chain: its headers, and then the packets of the stream that was chosen from it.

import { CodecError } from '../../../bindings/error.js';
import { countFrames } from '../../core/codec.js';
import type { CodedLink, TrackInfo } from '../../core/demuxer.js';
import { type Task, wait } from '../../core/task.js';
import { createLink, type DemuxContext } from '../format.js';
import type { Mark } from '../search.js';
import type { OggHeaders } from './headers.js';
import { audioFactsOf, identifyOggStream, streamKind } from './identify.js';
import type { OggMapping } from './mappings.js';
import type { FoundOggPage } from './page.js';
import type { PageCursor } from './page-cursor.js';
import { type Batch, readFirstPages, StreamReader } from './stream-reader.js';

const MAX_HEADERS = 65536;

/** A page from which reading can go on, and the position after it. */
export interface PageMark extends Mark {
  /** The samples up to here that pages count, but that no packet decodes to. */
  readonly undecodable?: number;
  /** The position that the page states, which its muxer may have rounded. */
  readonly stated: number;
  /** Whole packets that end on the page, among them its last. */
  readonly packets: readonly Uint8Array[];
}

export interface OggLink {
  readonly link: CodedLink;
  readonly tracks: readonly TrackInfo[];
  /** This is set where granule positions cannot be trusted, so that the packets had to be counted. */
  marks?: readonly PageMark[];
  readonly serial: number;
  /** The serial numbers of all its streams. */
  readonly serials: ReadonlySet<number>;
  /** Where it starts, and where it ends once that is known. */
  readonly offset: number;
  end: number | undefined;
  /** Where to read from for the first audio, and the headers that then come before it. */
  readonly dataOffset: number;
  readonly headersThere: number;
  /** The first page with audio, and the granule position of the first sample that is played. */
  readonly firstPage: Pick<FoundOggPage, 'sequence' | 'offset' | 'end'> | undefined;
  readonly origin: bigint;
  /** The samples that are decoded before that one. */
  readonly leadIn: number;
}

function* readLink(
  context: DemuxContext,
  pages: PageCursor,
  firsts: FoundOggPage[],
  chosen: FoundOggPage,
  codec: OggMapping,
  tracks: readonly TrackInfo[],
) {
  const readHeader = yield* wait(codec.createReader(context));
  const { serial } = chosen;
  let stream = new StreamReader(pages, serial, context.warn);
  let batch: Batch | undefined = stream.add(chosen);
  let format: OggHeaders | undefined;
  let headers = 0;
  while (!format) {
    if (batch.packets.length === 0) batch = yield* stream.next();
    if (!batch) throw new CodecError('invalid-data', `The ${codec.name} stream ends inside its headers.`);
    if (headers++ === MAX_HEADERS)
      throw new CodecError('limit', `The ${codec.name} stream has more than ${MAX_HEADERS} headers.`);
    // Where the page of a header was lost, the reader gets an empty one, and the packets are audio.
    format = readHeader(
      batch.hole && batch.page.granule > 0n ? new Uint8Array(0) : (batch.packets.shift() as Uint8Array),
    );
  }
  const coded = format.stream ?? (yield* context.openStream(format.config, format.metadata));
  let clean = batch.packets.length === 0 && batch.page.lacing.at(-1) !== 255;
  if (!clean && format.skipsHeaderPage && !batch.page.last) {
    context.warn("Audio shares a page with the headers, and was skipped as it is by Xiph's players.");
    [clean, batch, stream] = [true, { ...batch, packets: [] }, new StreamReader(pages, serial, context.warn)];
  }
  const [dataOffset, headersThere] = clean
    ? [batch.page.end, 0]
    : batch.hole
      ? [batch.page.offset, 0]
      : [chosen.offset, headers];
  if (batch.packets.length === 0) batch = yield* stream.next();
  // A live stream that was joined midway has a gap here, which is no loss.
  stream.waiting = batch && { ...batch, hole: false };

  const preSkip = coded.config.delay ?? 0;
  let start = batch ? batch.page.granule - BigInt(countFrames(coded, batch.packets)) : 0n;
  // A granule position that is too small trims the end on a last page. Opus has no other use for one.
  if (start < 0n && (batch?.page.last || preSkip > 0 || batch?.page.granule === -1n)) start = 0n;
  const origin = (start < 0n ? 0n : start) + BigInt(preSkip);
  const firstPage = batch && {
    sequence: batch.page.sequence,
    offset: batch.page.offset,
    end: batch.page.end,
  };
  const serials = new Set(firsts.map((page) => page.serial));
  const ogg: OggLink = {
    link: createLink('ogg', coded, format.metadata),
    tracks,
    serial,
    serials,
    offset: firsts[0].offset,
    end: undefined,
    dataOffset,
    headersThere,
    firstPage,
    origin,
    leadIn: Number(origin - start),
  };
  return { ogg, stream };
}

/**
 * Opens the next link that has audio which one of `mappings` knows. A link that lacks the chosen track gives its default one. `skipped` learns why others were passed
 * over: the names of their streams, or the error in their headers.
 */
export function* openLink(
  context: DemuxContext,
  pages: PageCursor,
  mappings: readonly OggMapping[],
  skipped: (reason: string[] | CodecError) => void,
): Task<{ ogg: OggLink; stream: StreamReader } | undefined> {
  for (let firsts = yield* readFirstPages(pages); firsts.length > 0; firsts = yield* readFirstPages(pages)) {
    yield* context.reader.pause();
    const matching = firsts.map((page) => mappings.find((mapping) => mapping.matches(page.body)));
    const audio = firsts.flatMap((page, i) => (matching[i] || streamKind(page.body) === 'audio' ? i : []));
    const usual = matching.findIndex(Boolean);
    const index = audio[context.options.track ?? -1] ?? usual;
    const tracks = audio.map((i, track): TrackInfo => {
      const { preSkip, ...facts } = audioFactsOf(firsts[i].body);
      return { track, codec: identifyOggStream(firsts[i].body) ?? 'unknown', ...facts, default: i === usual };
    });
    try {
      const mapping = matching[index];
      if (mapping) return yield* readLink(context, pages, firsts, firsts[index], mapping, tracks);
      skipped(
        (index < 0 ? firsts : [firsts[index]]).map(
          (page) => identifyOggStream(page.body) ?? 'an unknown codec',
        ),
      );
    } catch (error) {
      if (!(error instanceof CodecError) || (error.code !== 'invalid-data' && error.code !== 'unsupported'))
        throw error;
      skipped(error);
    }
  }
  return undefined;
}
