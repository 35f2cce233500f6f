// Reads the files of liblc3's and ETSI's programs.

import { CodecError, messageOf } from '../../../bindings/error.js';
import { countFrames } from '../../core/codec.js';
import type { Demuxer } from '../../core/demuxer.js';
import type { Task } from '../../core/task.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import { createLink, type DemuxContext } from '../format.js';
import { FramedDemuxer } from '../framed/framed-demuxer.js';
import { type Framing, goesOn, peekRecordBytes } from '../framed/framing.js';
import { LC3_FRAMING, type Lc3Header, lc3plusFeatureOf, readLc3Header } from './header.js';

/** What a header says is wrong data, and not a wrong argument. */
export function blameHeader(cause: unknown): unknown {
  if (!(cause instanceof CodecError && cause.code === 'invalid-argument')) return cause;
  return new CodecError('invalid-data', `The header of this LC3 file is damaged: ${messageOf(cause)}`, {
    cause,
  });
}

/** The reader stands at the first packet. A length of 0 is taken as unknown if audio follows. */
export function* openFrames(
  context: DemuxContext,
  { length, bitrate, ...mode }: Lc3Header,
  { format, codec, framing }: { format: string; codec: string; framing: Framing },
): Task<Demuxer> {
  const { reader } = context;
  const isLive = !Number.isFinite(length) || (length === 0 && (yield* goesOn(reader, framing)));
  const firstBytes = framing.packetBytes((yield* peekRecordBytes(reader, framing)) || framing.prefixBytes);
  try {
    const link = createLink(
      format,
      yield* context.openStream({ codec, ...mode }, emptyMetadata()),
      emptyMetadata(),
    );
    const frameSize = countFrames(link.stream, [new Uint8Array(0)]);
    link.length = isLive ? undefined : Math.floor((length * link.sampleRate) / mode.sampleRate);
    link.bitrate =
      firstBytes > 0 ? Math.ceil((8 * firstBytes * link.sampleRate) / frameSize) : bitrate || undefined;
    return new FramedDemuxer(context, link, framing);
  } catch (error) {
    throw blameHeader(error);
  }
}

/** LC3 and LC3plus share a header, and most of their streams. A file gets the smaller codec unless it needs the other. */
export function* openLc3(context: DemuxContext): Task<Demuxer> {
  const { reader, options } = context;
  const header = yield* readLc3Header(reader);
  const wantsPlus = options.lc3plus ?? /\.lc3plus$/i.test(reader.name ?? '');
  const codec = wantsPlus || lc3plusFeatureOf(header) !== undefined ? 'lc3plus' : 'lc3';
  return yield* openFrames(context, header, { format: codec, codec, framing: LC3_FRAMING });
}
