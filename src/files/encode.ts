import { allOrNothing } from '../../bindings/block.js';
import { CodecError } from '../../bindings/error.js';
import { warnOfUnread, warnOnConsole, watchOptions } from '../../bindings/options.js';
import { SETTING_NAMES } from '../codecs/vorbis/settings.js';
import { type Bytes, concat } from '../containers/bytes.js';
import type { Metadata } from '../containers/metadata.js';
import { checkPictures } from '../containers/picture.js';
import { type TagList, toTagList } from '../containers/tags.js';
import { type Task, wait } from '../containers/task.js';
import type { Warn } from '../containers/warnings.js';
import { ConvertedTrack } from './converted-track.js';
import { Cursor } from './cursor.js';
import type { EncodeOptions, FileEncoder, Tagging, WritableFormat } from './format.js';
import { checkConversion } from './open.js';
import { checkCallback, type Pace, type Progress } from './pacer.js';
import { MemorySink, type Sink } from './sink.js';
import { type Link, lengthOf, type Track } from './track.js';

/** Those that not all formats have. */
const FORMAT_OPTIONS = [
  'frameDurationMs',
  'highResolution',
  'protectionMode',
  'bandwidthHz',
  'lfeChannels',
  'reducedRateMode',
  'minRate',
  'maxRate',
  'bits',
  'dither',
  'tags',
  'pictures',
  'mappingFamily',
  'gainDb',
  'framesPerPacket',
  'decisionDelayMs',
  'maxBytes',
  'serial',
  'maxPageDelayMs',
  'tagPadding',
  'application',
  'complexity',
  'vbr',
  'signalType',
  ...SETTING_NAMES,
] as const;

/** Returns the options to read from. The call that made the encoder then warns of those that it had no use for. */
export function checkEncodeOptions<Options extends Partial<EncodeOptions>>(options: Options): Options {
  const watched = watchOptions(options, [
    'format',
    ...FORMAT_OPTIONS,
    'sampleRate',
    'channels',
    'target',
    'signal',
  ]);
  checkConversion(options);
  checkCallback('onWarning', options.onWarning);
  return watched;
}

export function withTags(
  metadata: Metadata,
  { tags = {}, pictures }: Tagging,
  inherit = (own: TagList) => own,
): Metadata {
  const given = toTagList(tags);
  const replaced = new Set(Object.keys(tags).map((name) => name.toUpperCase()));
  const unreplaced = (list: TagList) => list.filter(([name]) => !replaced.has(name.toUpperCase()));
  return {
    ...metadata,
    tags: [...unreplaced(inherit(unreplaced(metadata.tags))), ...given],
    pictures: pictures === undefined ? metadata.pictures : checkPictures(pictures),
  };
}

/** What a file of `format` says of audio that comes with `metadata`. */
export function metadataFor(format: WritableFormat, metadata: Metadata, options: EncodeOptions): Metadata {
  return withTags(metadata, options, (tags) => format.inherit?.(tags, options) ?? tags);
}

/** An option that the format has no use for is refused, as it would silently do nothing. */
export function createEncoder(
  format: WritableFormat,
  links: readonly Link[],
  options: EncodeOptions,
): FileEncoder {
  const isSet = (name: keyof EncodeOptions) =>
    name === 'tags' ? toTagList(options.tags ?? {}).length > 0 : options[name] !== undefined;
  const useless = FORMAT_OPTIONS.find((name) => isSet(name) && !format.options.includes(name));
  if (useless) {
    const cure = `Its options are sampleRate, channels, ${format.options.join(', ')}.`;
    throw new CodecError('invalid-argument', `The ${options.format} format has no ${useless}. ${cure}`);
  }
  const [first] = links;
  const seconds = links.reduce((sum, { length = Number.NaN, sampleRate }) => sum + length / sampleRate, 0);
  const length = Number.isNaN(seconds) ? undefined : Math.round(seconds * first.sampleRate);
  return allOrNothing(() =>
    format.create({ ...first, length }, options, metadataFor(format, first.metadata, options)),
  );
}

export function headerComesLast({ needsLength, needsEnd }: FileEncoder, length: number | undefined): boolean {
  return needsEnd || (needsLength && length === undefined);
}

/** Encodes a whole track, and frees the track and the encoder. Returns the seconds of audio. */
export function* encodeTrack(
  track: Track,
  encoder: FileEncoder,
  sink: Sink,
  warn: Warn,
  onProgress?: (progress: Progress) => void | Promise<void>,
): Task<number> {
  let converted = track;
  try {
    converted = new ConvertedTrack(track, encoder.input, warn);
    const cursor = new Cursor(converted);
    const { sampleRate } = encoder.input;
    const expected = lengthOf(converted.links);
    const waits = headerComesLast(encoder, expected) && !sink.rewriteHeader;
    const target: Sink = waits ? new MemorySink() : sink;
    yield* wait(target.write(encoder.header(expected)));
    for (let chunk = yield* cursor.read(); chunk; chunk = yield* cursor.read()) {
      yield* wait(target.write(concat(encoder.write(chunk.planes))));
      yield* wait(
        onProgress?.({
          doneSeconds: cursor.position / sampleRate,
          totalSeconds: expected && expected / sampleRate,
        }),
      );
    }
    yield* wait(target.write(concat(encoder.end())));
    if (cursor.position !== expected || encoder.needsEnd)
      yield* wait(target.rewriteHeader?.(encoder.header(cursor.position)));
    if (target instanceof MemorySink && waits) yield* wait(sink.write(target.bytes));
    return cursor.position / sampleRate;
  } finally {
    converted.dispose();
    encoder.dispose();
  }
}

export function* encodeToBytes(
  track: Track,
  format: WritableFormat,
  options: EncodeOptions,
  pace?: Pace,
): Task<Bytes> {
  const sink = new MemorySink();
  const { onWarning = warnOnConsole } = options;
  const encoder = createEncoder(format, track.links, options);
  warnOfUnread(options, onWarning);
  yield* encodeTrack(track, encoder, sink, onWarning, pace);
  return sink.bytes;
}
