// Copies the packets of a file into another format, or gives an Ogg file other tags. Nothing is encoded again.

import { checkChoice, checkInteger } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { overrideOptions, warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { type CodedLink, lengthOf } from '../../core/demuxer.js';
import type { Metadata } from '../../core/metadata.js';
import type { Muxer } from '../../core/muxer.js';
import { createPacer, type Pace } from '../../core/pacer.js';
import { run, type Task, wait } from '../../core/task.js';
import { warnInto } from '../../core/warnings.js';
import { ByteReader, type ByteSource } from '../../io/byte-reader.js';
import type { Sink } from '../../io/sink.js';
import { type AudioSource, type PathOpener, toByteSource } from '../../io/sources/index.js';
import { openTarget, type PathCreator } from '../../io/target.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import { ALL_READERS } from '../detect.js';
import { checkFormatOptions } from '../file-encoder.js';
import { type OpenPackets, openPacketFile } from '../open.js';
import { withTags } from '../options.js';
import { WRITTEN_FORMATS } from '../registry.js';
import { type FormatName, formatNames } from '../writable.js';
import type { RemuxedAudio, RemuxOptions } from './options.js';
import { checkHolds, openEditor, PacketOutput } from './packet-output.js';
import { cutPreRoll, PacketRange } from './packet-range.js';
import { withoutDecoding } from './packet-reader.js';

type Options = RemuxOptions & { readonly format: FormatName };

export interface Remuxed {
  readonly warnings: string[];
  /** The second file of G.192. */
  readonly companion?: ReturnType<NonNullable<Muxer['companion']>>;
}

function noSuchLink(link: number, count: number): CodecError {
  return new CodecError(
    'invalid-argument',
    `There is no link ${link}: this file has links 0 to ${count - 1}.`,
  );
}

function* copyPackets(
  file: OpenPackets,
  sink: Sink,
  options: Options,
  pace: Pace,
): Task<Remuxed['companion']> {
  const { warn, demuxer } = file;
  const { link: tagged = 0, tags, pictures, chapters, fragmented } = options;
  const format = yield* wait(WRITTEN_FORMATS[options.format].load());
  checkFormatOptions(format.options, { format: options.format, tags, pictures, chapters, fragmented });
  const range = new PacketRange(file);
  yield* range.start((stream) =>
    format.trims?.(stream.config.codec).start ? cutPreRoll(stream) : (stream.config.delay ?? 0),
  );
  const first = range.firstLink;
  const metadataOf = (link: CodedLink): Metadata =>
    link.index - first.index === tagged
      ? withTags(link.metadata, { tags, pictures, chapters })
      : link.metadata;
  checkHolds(options.format, first.codec);
  if (first.metadata.tags.length > 0 && !format.options.includes('tags'))
    warn(`The ${options.format} format holds no tags, so they were left out.`);
  const { codec, sampleRate } = first.stream.config;
  const editor = yield* openEditor(first.stream);
  const trims = format.trims?.(codec);
  const total = lengthOf(range.links);
  // Where the format cannot trim, the length of a part shows only at its end.
  const isExact = !file.range || (trims?.start && trims.end) || editor.slice !== undefined;
  const length = isExact ? total : undefined;
  const output = new PacketOutput({
    format,
    options,
    stream: first.stream,
    editor,
    metadata: metadataOf(first),
    length,
    from: 'file',
    warn,
    pace,
  });
  let last = first;
  for (let batch = yield* range.next(); batch; batch = yield* range.next()) {
    const { link, packets } = batch;
    if (packets[0]?.config) yield* output.startLink(link.stream, metadataOf(link), sink);
    yield* output.write(packets, sink);
    yield* wait(
      pace({
        doneSeconds: Math.max(output.aligner.end, 0) / sampleRate,
        totalSeconds: total && total / sampleRate,
      }),
    );
    last = link;
  }
  if (tagged > (output.muxer.chain ? last.index - first.index : 0))
    throw noSuchLink(tagged, output.muxer.chain ? last.index - first.index + 1 : 1);
  yield* output.end(sink);
  if ((demuxer.tracks?.length ?? 0) > 1 && options.track === undefined)
    warn(`The file has ${demuxer.tracks?.length} audio tracks, of which only the default one was copied.`);
  return output.muxer.companion?.(Math.max(output.aligner.end, 0));
}

/** These options change the pages of an Ogg file, or need its packets to be read. */
const PACKET_OPTIONS: readonly (keyof RemuxOptions)[] = [
  'startSeconds',
  'endSeconds',
  'track',
  'packetDurationMs',
  'serial',
  'maxPageDelayMs',
  'tagPadding',
  'maxDurationSeconds',
  'maxChannels',
  'maxSampleRate',
  'maxPictureBytes',
];

/** Ogg that stays Ogg is copied page by page where it can be, which keeps its other streams and all its timing. */
function* copyPages(reader: ByteReader, sink: Sink, options: Options): Task<string[] | undefined> {
  const { format, link = 0, tags, pictures, chapters } = options;
  if (!/^(opus|vorbis|ogg)$/.test(format) || PACKET_OPTIONS.some((name) => options[name] !== undefined))
    return undefined;
  const { canRetag, retagOgg } = yield* wait(import('../../formats/ogg/retag.js'));
  if (!(yield* canRetag(reader, WRITTEN_FORMATS[format].codecs))) return undefined;
  const warnings: string[] = [];
  const edit = {
    replaced: Object.keys(tags ?? {}),
    replacesPictures: pictures !== undefined,
    replacesChapters: chapters !== undefined,
    added: withTags(emptyMetadata(), { tags, pictures, chapters }),
  };
  const links = yield* retagOgg(reader, sink, { link, edit, warn: warnInto(warnings) });
  if (link >= links) throw noSuchLink(link, links);
  warnOfUnread(options, warnInto(warnings));
  return warnings;
}

/** Closes the source. */
export function* remux(source: ByteSource, sink: Sink, options: Options, pace: Pace): Task<Remuxed> {
  const reader = new ByteReader(source, pace);
  try {
    checkInteger('link', options.link ?? 0, 0, Number.MAX_SAFE_INTEGER);
    checkChoice('format', options.format, formatNames());
    const warnings = yield* copyPages(reader, sink, options);
    if (warnings) return { warnings };
    return yield* openPacketFile(
      reader,
      ALL_READERS,
      { options: withoutDecoding(options), measures: true },
      function* (file) {
        return { companion: yield* copyPackets(file, sink, options, pace), warnings: file.warnings };
      },
    );
  } finally {
    yield* reader.close();
  }
}

/** @internal */
export async function remuxFrom(
  source: AudioSource,
  given: RemuxOptions,
  openPath?: PathOpener,
  createPath?: PathCreator,
): Promise<RemuxedAudio> {
  const watched = watchOptions(given, ['tags', 'pictures', 'chapters', 'link', 'target', 'closeTarget']);
  const options = overrideOptions(watched, { format: watched.format ?? 'opus' });
  const pace = createPacer(options);
  const destination = await openTarget(options, createPath);
  try {
    const { warnings } = await run(
      remux(await toByteSource(source, openPath, options.signal), destination, options, pace),
      options.signal,
    );
    await destination.commit();
    return { bytes: destination.bytes ?? new Uint8Array(0), warnings };
  } catch (error) {
    await destination.discard();
    throw error;
  }
}
