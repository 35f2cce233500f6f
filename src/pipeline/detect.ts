// Recognises the format of a file by its content, and hands its streams to their codecs.

import { CodecError, describe } from '../../bindings/error.js';
import type { CodecStream, StreamContext } from '../core/codec.js';
import type { Demuxer } from '../core/demuxer.js';
import type { CodecConfig } from '../core/packet.js';
import { type Task, wait } from '../core/task.js';
import { fromCharCodes } from '../core/text.js';
import { foreignFormat } from '../formats/foreign.js';
import { chosenTrack, type DemuxContext } from '../formats/format.js';
import { START_BYTES } from '../formats/signatures.js';
import { id3Length } from '../metadata/id3-header.js';
import { mergeMetadata } from '../metadata/metadata.js';
import { MAX_TAG_BYTES } from '../metadata/tags.js';
import type { Readers } from './open.js';
import { READ_CODECS, READ_FORMATS, type ReadFormat } from './registry.js';

/** More than the largest Ogg page. */
const JUNK_BYTES = 1 << 17;

function recognised(): ReadFormat[] {
  return Object.values<ReadFormat>(READ_FORMATS).filter(({ matches }) => matches);
}

/** The format of a file that starts so, if that is read here. */
export function readableFormat(start: Uint8Array): ReadFormat | undefined {
  return recognised().find(({ matches }) => matches?.(start));
}

export function* openCodecStream(config: CodecConfig, context: StreamContext): Task<CodecStream> {
  if (!Object.hasOwn(READ_CODECS, config.codec))
    throw new CodecError(
      'unsupported',
      `There is no codec ${describe(config.codec)}. Timbrel has ${Object.keys(READ_CODECS).join(', ')}.`,
    );
  return (yield* wait(READ_CODECS[config.codec]()))(config, context);
}

function* findFormat({ reader, options }: DemuxContext): Task<ReadFormat> {
  const start = yield* reader.peek(START_BYTES);
  const format = readableFormat(start);
  if (options.pkt ?? (!format && /\.pkt$/i.test(reader.name ?? ''))) return READ_FORMATS.pkt;
  if (format) return format;
  // A capture of a live stream starts anywhere in a page.
  if (fromCharCodes(yield* reader.peek(JUNK_BYTES)).includes('OggS\0')) return READ_FORMATS.ogg;
  const cure = `Timbrel reads ${recognised()
    .map(({ title }) => title)
    .join(', ')}.`;
  const foreign = foreignFormat(start);
  if (foreign) throw new CodecError('unsupported', `This is ${foreign}, which is not supported. ${cure}`);
  throw new CodecError(
    'invalid-data',
    `This is no audio file of a known format. ${cure} Raw PCM needs the raw option.`,
  );
}

export function* openDemuxer(context: DemuxContext): Task<Demuxer> {
  const { reader, options } = context;
  if (options.raw !== undefined) chosenTrack(options, 1);
  if (options.raw !== undefined) return yield* (yield* wait(READ_FORMATS.raw.load()))(context);
  const start = yield* reader.peek(START_BYTES);
  if (start.length === 0) throw new CodecError('invalid-data', 'The file is empty.');
  // Some taggers put ID3 before any kind of file.
  const size = id3Length(start);
  const tag = size > 0 && size <= MAX_TAG_BYTES ? yield* reader.peek(size) : undefined;
  reader.position += size;
  const demuxer = yield* (yield* wait((yield* findFormat(context)).load()))(context);
  if (!demuxer.tracks) chosenTrack(options, 1);
  if (!tag) return demuxer;
  const { metadata } = demuxer.links[0];
  const outer = (yield* wait(import('../metadata/id3.js'))).readId3(tag);
  mergeMetadata(outer, {
    ...metadata,
    tags: metadata.tags.map(([name, value]) => [name.toUpperCase(), value]),
  });
  Object.assign(metadata, outer, metadata.pictures.length > 0 && { pictures: metadata.pictures });
  return demuxer;
}

/** All the formats and codecs of the registry. */
export const ALL_READERS: Readers = { openDemuxer, openStream: openCodecStream };
