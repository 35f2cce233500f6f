import { CodecError } from '../../bindings/error.js';
import { overrideOptions } from '../../bindings/options.js';
import type { Link } from '../core/demuxer.js';
import type { LongCallOptions } from '../core/pacer.js';
import { toTags } from '../metadata/tags.js';
import type { Pcm } from '../pcm/pcm-layout.js';
import { metadataFor } from '../pipeline/file-encoder.js';
import { type AudioInput, memoryTrack, planesOf } from '../pipeline/memory-track.js';
import type { EncodeOptions } from '../pipeline/options.js';
import { checkEncodeOptions } from '../pipeline/options.js';
import { findWritable } from '../pipeline/writable.js';
import type { AudioWriter, WriterInput } from '../pipeline/writer.js';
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
    const load = findWritable(options);
    const { input } = options;
    const parts: Bytes[] = [];
    const destination = {
      write: (bytes: Uint8Array) => void (bytes.length > 0 && parts.push(bytes as Bytes)),
      async commit() {},
      async discard() {},
    };
    let writer: AudioWriter | undefined;
    const start = async (format: WriterInput, tagging = {}) =>
      (await import('../pipeline/writer.js')).startWriter(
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
            const { tags, pictures, chapters } = metadataFor(format, first.metadata, options);
            writer = await start(first, {
              ...(format.muxer.options.includes('tags') && { tags: toTags(tags) }),
              ...(format.muxer.options.includes('pictures') && { pictures }),
              ...(format.muxer.options.includes('chapters') && { chapters }),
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
