// The root's functions that write. Hosts with a file system pass in their ways to use a path.

import { checkChoice, checkInteger } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { ByteReader } from '../containers/byte-reader.js';
import { run } from '../containers/task.js';
import { warnInto } from '../containers/warnings.js';
import { checkEncodeOptions, encodeToBytes } from './encode.js';
import type { EncodeOptions, WritableFormat } from './format.js';
import { type AudioInput, memoryTrack } from './memory-track.js';
import { type Abortable, createPacer, type LongCallOptions } from './pacer.js';
import type { Retagging } from './remux.js';
import { type AudioSource, type PathOpener, toByteSource } from './sources/index.js';
import { openTarget, type PathCreator, type TargetOptions } from './target.js';
import { WRITABLE } from './writable.js';
import { type AudioWriter, startWriter, type WriterInput } from './writer.js';

export interface WriterOptions extends EncodeOptions, TargetOptions, Abortable {}
export interface RemuxOptions extends Retagging, TargetOptions, Abortable {}

export interface RemuxedAudio {
  /** The file, or nothing if there is a `target`. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Damage that was left out. */
  readonly warnings: string[];
}

function formatFor(options: EncodeOptions): Promise<WritableFormat> {
  return WRITABLE[
    checkChoice('format', options.format, Object.keys(WRITABLE) as EncodeOptions['format'][])
  ]();
}

/** Encodes audio to the bytes of a file. It is resampled if the codec does not have its rate. */
export async function encodeAudio(
  audio: AudioInput,
  options: EncodeOptions & LongCallOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  options = checkEncodeOptions(options);
  // The audio is taken before the first wait, so that it shows if the caller transfers it.
  const [track, format] = [memoryTrack(audio), await formatFor(options)];
  const { target } = options as WriterOptions;
  if (target !== undefined)
    throw wrongArgument('target', 'left out, as only createAudioWriter has it', target);
  return run(encodeToBytes(track, format, options, createPacer(options)), options.signal);
}

export async function createWriter(
  input: WriterInput,
  options: WriterOptions,
  createPath?: PathCreator,
): Promise<AudioWriter> {
  options = checkEncodeOptions(options);
  return startWriter(input, await formatFor(options), options, () => openTarget(options, createPath));
}

export async function remuxFrom(
  source: AudioSource,
  options: RemuxOptions,
  openPath?: PathOpener,
  createPath?: PathCreator,
): Promise<RemuxedAudio> {
  options = watchOptions(options, ['tags', 'pictures', 'link', 'target', 'closeTarget']);
  checkInteger('link', options.link ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const { signal } = options;
  const pace = createPacer({ signal });
  const { remux } = await import('./remux.js');
  const destination = await openTarget(options, createPath);
  const sink = { write: (bytes: Uint8Array) => destination.write(bytes) ?? pace() };
  const warnings: string[] = [];
  try {
    const reader = new ByteReader(await toByteSource(source, openPath, signal));
    await run(remux(reader, sink, options, warnInto(warnings)), signal).finally(() => run(reader.close()));
    warnOfUnread(options, warnInto(warnings));
    await destination.commit();
  } catch (error) {
    await destination.discard();
    throw error;
  }
  return { bytes: destination.bytes ?? new Uint8Array(0), warnings };
}
