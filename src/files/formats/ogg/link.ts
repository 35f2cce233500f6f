// One link of an Ogg chain: its headers, and then the packets of the stream that was chosen from it.

import { CodecError } from '../../../../bindings/error.js';
import type { FoundOggPage } from '../../../containers/ogg/page.js';
import type { PageCursor } from '../../../containers/ogg/page-cursor.js';
import { type Batch, readFirstPages, StreamReader } from '../../../containers/ogg/stream-reader.js';
import { type Task, wait } from '../../../containers/task.js';
import type { Reading } from '../../format.js';
import type { Link } from '../../track.js';
import type { OggAudioFormat, OggCodec, OggDecoder } from './codec.js';
import { identifyOggStream, toLink } from './decoders.js';

const MAX_HEADERS = 65536;

export interface OggLink {
  link: Link;
  readonly decoder: OggDecoder;
  readonly format: OggAudioFormat;
  readonly serial: number;
  /** Those of all its streams. */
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
  reading: Reading,
  pages: PageCursor,
  firsts: FoundOggPage[],
  chosen: FoundOggPage,
  codec: OggCodec,
) {
  const decoder = yield* wait(codec.create(reading));
  const { serial } = chosen;
  let stream = new StreamReader(pages, serial, reading.warn);
  let batch: Batch | undefined = stream.add(chosen);
  let format: OggAudioFormat | undefined;
  let headers = 0;
  while (!format) {
    if (batch.packets.length === 0) batch = yield* stream.next();
    if (!batch) throw new CodecError('invalid-data', `The ${codec.name} stream ends inside its headers.`);
    if (headers++ === MAX_HEADERS)
      throw new CodecError('limit', `The ${codec.name} stream has more than ${MAX_HEADERS} headers.`);
    // Where the page of a header was lost, the decoder gets an empty one, and the packets are audio.
    format = decoder.readHeader(
      batch.hole && batch.page.granule > 0n ? new Uint8Array(0) : (batch.packets.shift() as Uint8Array),
    );
  }
  let clean = batch.packets.length === 0 && batch.page.lacing.at(-1) !== 255;
  if (!clean && format.skipsHeaderPage && !batch.page.last) {
    reading.warn("Audio shares a page with the headers, and was skipped as it is by Xiph's players.");
    [clean, batch, stream] = [true, { ...batch, packets: [] }, new StreamReader(pages, serial, reading.warn)];
  }
  const [dataOffset, headersThere] = clean
    ? [batch.page.end, 0]
    : batch.hole
      ? [batch.page.offset, 0]
      : [chosen.offset, headers];
  if (batch.packets.length === 0) batch = yield* stream.next();
  // A live stream that was joined midway has a gap here, which is no loss.
  stream.waiting = batch && { ...batch, hole: false };

  const preSkip = format.preSkip ?? 0;
  let start = batch ? batch.page.granule - BigInt(decoder.countFrames(batch.packets)) : 0n;
  // A granule position that is too small trims the end on a last page. Opus has no other use for one.
  if (start < 0n && (batch?.page.last || preSkip > 0 || batch?.page.granule === -1n)) start = 0n;
  const origin = (start < 0n ? 0n : start) + BigInt(preSkip);
  const firstPage = batch && {
    sequence: batch.page.sequence,
    offset: batch.page.offset,
    end: batch.page.end,
  };
  const serials = new Set(firsts.map((page) => page.serial));
  const link = toLink('ogg', codec.name, format);
  const ogg: OggLink = {
    link,
    decoder,
    format,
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
 * Opens the next link that has audio which one of `codecs` decodes. `skipped` learns why others were passed
 * over: the names of their streams, or the error in their headers.
 */
export function* openLink(
  reading: Reading,
  pages: PageCursor,
  codecs: readonly OggCodec[],
  skipped: (reason: string[] | CodecError) => void,
): Task<{ ogg: OggLink; stream: StreamReader } | undefined> {
  for (let firsts = yield* readFirstPages(pages); firsts.length > 0; firsts = yield* readFirstPages(pages)) {
    const matching = firsts.map((page) => codecs.find((codec) => codec.matches(page.body)));
    const index = matching.findIndex(Boolean);
    try {
      if (index >= 0)
        return yield* readLink(reading, pages, firsts, firsts[index], matching[index] as OggCodec);
      skipped(firsts.map((page) => identifyOggStream(page.body) ?? 'an unknown codec'));
    } catch (error) {
      if (!(error instanceof CodecError) || (error.code !== 'invalid-data' && error.code !== 'unsupported'))
        throw error;
      skipped(error);
    }
  }
  return undefined;
}
