import { checkChoice } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import { overrideOptions } from '../../bindings/options.js';
import type { Pcm } from '../codecs/pcm-layout.js';
import { toTags } from '../containers/tags.js';
import { checkEncodeOptions, metadataFor } from '../files/encode.js';
import type { EncodeOptions } from '../files/format.js';
import { type AudioInput, memoryTrack, planesOf } from '../files/memory-track.js';
import type { LongCallOptions } from '../files/pacer.js';
import type { Link } from '../files/track.js';
import { WRITABLE } from '../files/writable.js';
import { type AudioWriter, startWriter, type WriterInput } from '../files/writer.js';
import { type Bytes, piecesOf } from './pcm.js';
import { PulledStream } from './pulled.js';

export interface FileEncoderStreamOptions extends EncodeOptions, LongCallOptions {
  /** Describes plain PCM. Without it, each chunk is audio as `encodeAudio` takes it, and the first has the tags. */
  readonly input?: WriterInput;
}

function planesLike(first: Link, audio: AudioInput): Pcm {
  const planes = planesOf(audio);
  if (planes.length === first.channels && audio.sampleRate === first.sampleRate) return planes;
  throw new CodecError(
    'invalid-argument',
    `The audio changed from ${first.channels} channels at ${first.sampleRate} Hz to ${planes.length} at ${audio.sampleRate} Hz. ` +
      'Give its decoder a sampleRate or channels.',
  );
}

/** From audio to the bytes of a file. An LC3 file comes only at the end, as its header has the length. */
export class FileEncoderStream extends PulledStream<Pcm | AudioInput, Bytes> {
  constructor(options: FileEncoderStreamOptions) {
    options = checkEncodeOptions(options);
    const load =
      WRITABLE[checkChoice('format', options.format, Object.keys(WRITABLE) as EncodeOptions['format'][])];
    const { input } = options;
    const parts: Bytes[] = [];
    const destination = {
      write: (bytes: Uint8Array) => void (bytes.length > 0 && parts.push(bytes as Bytes)),
      async commit() {},
      async discard() {},
    };
    let writer: AudioWriter | undefined;
    const start = async (format: WriterInput, tagging = {}) =>
      startWriter(
        format,
        await load(),
        overrideOptions(options, { ...tagging, signal: undefined }),
        () => destination,
      );
    super(
      async function* (chunks, pace) {
        let first: Link | undefined;
        writer = input && (await start(input));
        for await (const chunk of chunks) {
          if (!writer) {
            [first] = memoryTrack(chunk as AudioInput).links;
            const format = await load();
            const { tags, pictures } = metadataFor(format, first.metadata, options);
            writer = await start(first, {
              ...(format.options.includes('tags') && { tags: toTags(tags) }),
              ...(format.options.includes('pictures') && { pictures }),
            });
          }
          for (const piece of piecesOf(first ? planesLike(first, chunk as AudioInput) : (chunk as Pcm))) {
            await writer.write(piece);
            await pace({ doneSeconds: writer.durationSeconds, totalSeconds: undefined });
            yield* parts.splice(0);
          }
        }
        if (!writer)
          throw new CodecError(
            'invalid-argument',
            'No audio came. For an empty file, give the input option.',
          );
        await writer.end();
        yield* parts.splice(0);
      },
      options,
      () => void writer?.abort(),
    );
  }
}
