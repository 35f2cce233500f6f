// The functions of the package's root. Hosts with a file system pass in their ways to use a path.

import { wrongArgument } from '../../bindings/error.js';
import { checkChoice, checkInteger, checkOptions } from '../codecs/checks.js';
import { PlaneSplitter } from '../codecs/pcm/splitter.js';
import { ByteReader } from '../containers/byte-reader.js';
import { run } from '../containers/task.js';
import { warnInto } from '../containers/warnings.js';
import { ConvertedTrack } from './converted-track.js';
import { type DecodedAudio, decodeFile } from './decode.js';
import { checkEncodeOptions, createEncoder, encodeToBytes } from './encode.js';
import type { DecodeOptions, EncodeOptions, WritableFormat } from './format.js';
import { type AudioInput, memoryLink } from './memory-track.js';
import { checkDecodeOptions, openFile } from './open.js';
import { AudioReader } from './reader.js';
import { openTrack, WRITABLE } from './registry.js';
import type { Retagging } from './remux.js';
import { type AudioSource, type PathOpener, toByteSource } from './sources/index.js';
import { openTarget, type PathCreator, type TargetOptions } from './target.js';
import type { Track } from './track.js';
import { AudioWriter, type WriterInput } from './writer.js';

export interface FileSystem {
  readonly open?: PathOpener;
  readonly create?: PathCreator;
}

export interface WriterOptions extends EncodeOptions, TargetOptions {}
export interface RemuxOptions extends Retagging, TargetOptions {}

export interface RemuxedAudio {
  /** The file, or nothing if there is a `target`. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Damage that was left out. */
  readonly warnings: string[];
}

export async function decodeFrom(
  source: AudioSource,
  options: DecodeOptions,
  files: FileSystem,
): Promise<DecodedAudio> {
  checkDecodeOptions(options);
  return run(decodeFile(await toByteSource(source, files.open), openTrack, options));
}

export async function openFrom(
  source: AudioSource,
  options: DecodeOptions,
  files: FileSystem,
): Promise<AudioReader> {
  checkDecodeOptions(options);
  const adapt = (track: Track) =>
    (options.sampleRate ?? options.channels) === undefined
      ? track
      : new ConvertedTrack(track, { sampleRate: options.sampleRate, channels: options.channels });
  return new AudioReader(
    await run(
      openFile(await toByteSource(source, files.open), openTrack, { options, measures: true, adapt }),
    ),
  );
}

function formatFor(options: EncodeOptions): Promise<WritableFormat> {
  checkEncodeOptions(options);
  return WRITABLE[
    checkChoice('format', options.format, Object.keys(WRITABLE) as EncodeOptions['format'][])
  ]();
}

/** Encodes audio to the bytes of a file. It is resampled if the codec does not have its rate. */
export async function encodeAudio(
  audio: AudioInput,
  options: EncodeOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const format = await formatFor(options);
  if ((options as WriterOptions).target !== undefined)
    throw wrongArgument(
      'target',
      'left out, as only createAudioWriter has it',
      (options as WriterOptions).target,
    );
  return run(encodeToBytes(audio, format, options));
}

export async function createWriter(
  input: WriterInput,
  options: WriterOptions,
  files: FileSystem,
): Promise<AudioWriter> {
  checkOptions(input, ['sampleRate', 'channels', 'channelMask', 'pcmFormat']);
  const source = memoryLink(input);
  const encoder = createEncoder(await formatFor(options), [source], options);
  const splitter = new PlaneSplitter(source.channels, input.pcmFormat);
  const destination = await openTarget(options, files.create);
  try {
    return new AudioWriter(source, splitter, encoder, destination);
  } catch (error) {
    await destination.discard();
    throw error;
  }
}

export async function remuxFrom(
  source: AudioSource,
  options: RemuxOptions,
  files: FileSystem,
): Promise<RemuxedAudio> {
  checkOptions(options, ['tags', 'pictures', 'link', 'target', 'closeTarget']);
  checkInteger('link', options.link ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const { remux } = await import('./remux.js');
  const destination = await openTarget(options, files.create);
  const warnings: string[] = [];
  try {
    const reader = new ByteReader(await toByteSource(source, files.open));
    await run(remux(reader, destination, options, warnInto(warnings))).finally(() => run(reader.close()));
    await destination.commit();
  } catch (error) {
    await destination.discard();
    throw error;
  }
  return { bytes: destination.bytes ?? new Uint8Array(0), warnings };
}
