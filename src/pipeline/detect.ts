// Recognises the format of a file by its content, and hands its streams to their codecs.

import { CodecError, describe } from '../../bindings/error.js';
import type { CodecStream, StreamContext } from '../core/codec.js';
import type { Demuxer } from '../core/demuxer.js';
import type { CodecConfig } from '../core/packet.js';
import { type Task, wait } from '../core/task.js';
import { chosenTrack, type DemuxContext } from '../formats/format.js';
import { START_BYTES } from '../formats/signatures.js';
import { id3Length } from '../metadata/id3-header.js';
import type { Readers } from './open.js';
import { READ_CODECS, READ_FORMATS, type ReadFormat } from './registry.js';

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

function* findFormat({ reader, options, id3 }: DemuxContext): Task<ReadFormat> {
  const matched = readableFormat(yield* reader.peek(START_BYTES));
  if (options.pkt ?? (!matched && /\.pkt$/i.test(reader.name ?? ''))) return READ_FORMATS.pkt;
  // Two bytes of sync word are too few to go by, unless a tag announces audio.
  if (matched && (id3 || matched.load !== READ_FORMATS.mp3.load)) return matched;
  const { searchFormat } = yield* wait(import('../formats/format-search.js'));
  const titles = recognised().map(({ title }) => title);
  return READ_FORMATS[yield* searchFormat(reader, titles)];
}

export function* openDemuxer(given: DemuxContext): Task<Demuxer> {
  const { reader, options, warn } = given;
  if (options.raw !== undefined) chosenTrack(options, 1);
  if (options.raw !== undefined) return yield* (yield* wait(READ_FORMATS.raw.load()))(given);
  const start = yield* reader.peek(START_BYTES);
  if (start.length === 0) throw new CodecError('invalid-data', 'The file is empty.');
  // Some taggers put ID3 before any kind of file.
  const tags = id3Length(start) > 0 ? yield* wait(import('../metadata/opening-tags.js')) : undefined;
  const context = { ...given, id3: tags && (yield* tags.readOpeningTags(reader, warn)) };
  const demuxer = yield* (yield* wait((yield* findFormat(context)).load()))(context);
  if (!demuxer.tracks) chosenTrack(options, 1);
  const { metadata } = demuxer.links[0];
  if (context.id3 && context.id3 !== metadata) tags?.addOpeningTags(metadata, context.id3);
  return demuxer;
}

/** All the formats and codecs of the registry. */
export const ALL_READERS: Readers = { openDemuxer, openStream: openCodecStream };
