// The root's functions that encode. Hosts with a file system pass in their way to write to a path.

import { wrongArgument } from '../../bindings/error.js';
import { type Abortable, createPacer, type LongCallOptions } from '../core/pacer.js';
import { run } from '../core/task.js';
import { openTarget, type PathCreator, type TargetOptions } from '../io/target.js';
import { encodeToBytes } from './encode.js';
import { type AudioInput, memoryTrack } from './memory-track.js';
import { checkEncodeOptions, type EncodeOptions } from './options.js';
import { findWritable } from './writable.js';
import type { AudioWriter, WriterInput } from './writer.js';

export interface WriterOptions extends EncodeOptions, TargetOptions, Abortable {}

/** Encodes audio to the bytes of a file. It is resampled if the codec does not have its rate. */
export async function encodeAudio(
  audio: AudioInput,
  options: EncodeOptions & LongCallOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  options = checkEncodeOptions(options);
  const load = findWritable(options);
  const { target } = options as WriterOptions;
  if (target !== undefined)
    throw wrongArgument('target', 'left out, as only createAudioWriter has it', target);
  // The audio is taken before the first wait, so that it shows if the caller transfers it.
  const track = memoryTrack(audio);
  return run(encodeToBytes(track, await load(), options, createPacer(options)), options.signal);
}

export async function createWriter(
  input: WriterInput,
  options: WriterOptions,
  createPath?: PathCreator,
): Promise<AudioWriter> {
  options = checkEncodeOptions(options);
  const [format, { startWriter }] = await Promise.all([findWritable(options)(), import('./writer.js')]);
  return startWriter(input, format, options, () => openTarget(options, createPath));
}
