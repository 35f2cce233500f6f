// The functions of timbrel/wav, for files in memory. They have no use for the cursors and sinks that let the pipeline
// wait, seek and stream, and which would make this subpath a quarter larger. All else is shared with the pipeline.

import { CodecError, wrongArgument } from '../../bindings/error.js';
import { overrideOptions, warnOfUnread, warnOnConsole } from '../../bindings/options.js';
import { bytesOf } from '../../bindings/typed-arrays.js';
import { codingOf } from '../codecs/pcm/coding.js';
import { pcmEncoding } from '../codecs/pcm/packet-encoder.js';
import { SampleDecoder } from '../codecs/pcm/sample-decoder.js';
import { concat } from '../core/bytes.js';
import type { AudioFormat } from '../core/codec.js';
import { checkLinkCount } from '../core/limits.js';
import { rangeOf } from '../core/range.js';
import { runSync, wait } from '../core/task.js';
import { type Warn, warnInto } from '../core/warnings.js';
import type { DecodeOptions } from '../formats/format.js';
import type { ChunkReader } from '../formats/pcm/chunks.js';
import { blocksOf, type PcmFile } from '../formats/pcm/pcm-demuxer.js';
import { describeRaw } from '../formats/raw/raw-demuxer.js';
import { isWav } from '../formats/signatures.js';
import { readWav } from '../formats/wav/header.js';
import { wavFormat, wavMuxer } from '../formats/wav/wav-muxer.js';
import { toReplayGain } from '../metadata/gain-tags.js';
import { toTags } from '../metadata/tags.js';
import { createMixer } from '../pcm/channel-mixer.js';
import { warnOfMove } from '../pcm/layouts.js';
import { chunkFrames, newPlanes, type Planes, slicePlanes } from '../pcm/planes.js';
import { RateConverter, resampledLength } from '../pcm/rate-converter.js';
import { usualMask } from '../pcm/speakers.js';
import { checkSamples, type DecodedAudio } from './decode.js';
import { checkDecodeOptions, limitChecks } from './decode-options.js';
import { checkFormatOptions, type WritableFormat } from './file-encoder.js';
import { type AudioInput, checkAudio } from './memory-track.js';
import { checkEncodeOptions, type EncodeOptions, replaceTags } from './options.js';

export type WavOptions = Pick<EncodeOptions, 'bits' | 'dither' | 'tags' | 'sampleRate' | 'channels'>;

/** @internal */
export const WAV: WritableFormat = { muxer: wavFormat, encoder: pcmEncoding };

/** Audio of one format. `read` is asked for its samples in order, and for whole blocks of `blockFrames`. */
interface Part extends AudioFormat {
  readonly length: number;
  readonly blockFrames?: number;
  read(start: number, end: number): Planes;
}

/** Gives `take` the samples of all parts in the format `to`. Neighbours of one rate are resampled as one. */
function convert(parts: readonly Part[], to: AudioFormat, warn: Warn, take: (planes: Planes) => void): void {
  let converter: RateConverter | undefined;
  for (const [i, part] of parts.entries()) {
    const { sampleRate, channels, length, blockFrames = 1 } = part;
    if (sampleRate !== to.sampleRate) converter ??= new RateConverter(sampleRate, to.sampleRate, to.channels);
    warnOfMove(part, to, warn);
    const mix = createMixer(part, to, warn);
    // Upsampling and upmixing must not make a chunk large.
    const most = Math.min(chunkFrames(channels), (chunkFrames(to.channels) * 2 * sampleRate) / to.sampleRate);
    const step = blockFrames * Math.ceil(most / blockFrames);
    for (let start = 0; start < length; start += step) {
      const mixed = mix(part.read(start, Math.min(start + step, length)));
      take(converter?.push(mixed) ?? mixed);
    }
    if (!converter || parts[i + 1]?.sampleRate === sampleRate) continue;
    take(converter.flush());
    converter.dispose();
    converter = undefined;
  }
}

/** Reads the headers of a file, and of those that were joined to it. */
function readFiles(bytes: Uint8Array, options: DecodeOptions, warn: Warn): PcmFile[] {
  const peek = (count: number) => wait(bytes.subarray(reader.position, reader.position + count));
  const reader: ChunkReader = { position: 0, size: bytes.length, seekable: true, peek, fill: peek };
  const context = { reader, options, warn };
  if (options.raw !== undefined) return [describeRaw(context)];
  if (!isWav(bytes))
    throw new CodecError('invalid-data', 'This is no WAV file. For other formats, use decodeAudio.');
  const files: PcmFile[] = [];
  for (let next: number | undefined = 0; next !== undefined; ) {
    reader.position = next;
    const file = runSync(readWav(context));
    if (file.config.codec === 'mp3')
      throw new CodecError('unsupported', 'This WAV file holds MP3. For that, use decodeAudio.');
    checkLinkCount(files.push(file));
    next = file.readTrailer && runSync(file.readTrailer());
  }
  return files;
}

function partOf(bytes: Uint8Array, file: PcmFile, warn: Warn): Part {
  const { config, dataStart } = file;
  const { channels, sampleRate, channelMask = usualMask(channels) } = config;
  const { blockBytes, blockFrames, length } = blocksOf(file, bytes.length, warn);
  const decoder = new SampleDecoder(codingOf(config), channels);
  const offsetOf = (frame: number) => dataStart + Math.ceil(frame / blockFrames) * blockBytes;
  function read(start: number, end: number): Planes {
    const planes = decoder.decode(bytes.subarray(offsetOf(start), offsetOf(end)));
    if (end === length) decoder.dispose();
    return slicePlanes(planes, 0, end - start);
  }
  return { sampleRate, channels, channelMask, length, blockFrames, read };
}

/** Decodes a WAV file, or raw PCM with the `raw` option, that is in memory. */
export function decodeWav(
  file: ArrayBufferView | ArrayBufferLike,
  options: DecodeOptions = {},
): DecodedAudio {
  const bytes = bytesOf(file);
  if (!bytes) throw wrongArgument('The file', 'a Uint8Array or an ArrayBuffer', file);
  options = checkDecodeOptions(options);
  const warnings: string[] = [];
  const warn = warnInto(warnings);
  const { checkStream, checkSeconds } = limitChecks(options, warn);
  const files = readFiles(bytes, options, warn);
  for (const { config, metadata } of files) checkStream(config, metadata);
  const parts = files.map((each) => partOf(bytes, each, warn));
  const seconds = parts.reduce((sum, part) => sum + part.length / part.sampleRate, 0);
  checkSeconds(seconds, true);

  const [first] = parts;
  const { sampleRate = first.sampleRate, channels = first.channels } = options;
  const channelMask = channels === first.channels ? first.channelMask : usualMask(channels);
  const { start = 0, end = Number.POSITIVE_INFINITY } = rangeOf(options) ?? {};
  let [length, run] = [0, 0];
  for (const [i, part] of parts.entries()) {
    run += part.length;
    if (parts[i + 1]?.sampleRate !== part.sampleRate)
      [length, run] = [length + resampledLength(run, part.sampleRate, sampleRate), 0];
  }
  const last = Math.min(Math.round(end * sampleRate), length);
  let position = -Math.round(start * sampleRate);
  const room = Math.max(last + position, 0);
  checkSamples(room * channels);
  warnOfUnread(options, warn);
  const channelData = newPlanes(channels, room);
  convert(parts, { sampleRate, channels, channelMask }, warn, (planes) => {
    for (const [channel, plane] of position < room ? planes.entries() : [])
      channelData[channel].set(
        plane.subarray(Math.max(-position, 0), room - position),
        Math.max(position, 0),
      );
    position += planes[0].length;
  });
  const { tags, pictures } = files[0].metadata;
  return { sampleRate, channelData, channelMask, tags: toTags(tags), pictures, warnings };
}

/** Encodes audio to the bytes of a WAV file. */
export function encodeWav(audio: AudioInput, options: WavOptions = {}): Uint8Array<ArrayBuffer> {
  const watched: EncodeOptions = overrideOptions(checkEncodeOptions(options), { format: 'wav' });
  const { link, planes } = checkAudio(audio);
  const { onWarning = warnOnConsole } = watched;
  checkFormatOptions(['sampleRate', 'channels', ...wavFormat.options, ...pcmEncoding.options], watched);
  const encoder = pcmEncoding.create(link, watched);
  const { config, input } = encoder;
  const source = { ...link, length: planes[0].length, read: slicePlanes.bind(undefined, planes) } as Part;
  const length = resampledLength(source.length, link.sampleRate, input.sampleRate);
  const tags = replaceTags(link.metadata.tags, watched, toReplayGain);
  const muxer = wavMuxer({ config, metadata: { tags, pictures: [] }, length });
  warnOfUnread(watched, onWarning);
  const bytes = [muxer.header(length)];
  convert([source], input, onWarning, (chunk) => bytes.push(...muxer.write(encoder.encode(chunk))));
  return concat([...bytes, ...muxer.end()]);
}
