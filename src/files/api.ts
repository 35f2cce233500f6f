// The functions of the package's root. Hosts with a file system pass in their way to open a path.

import { checkChoice } from '../codecs/checks.js';
import { run } from '../containers/task.js';
import { type DecodedAudio, decodeFile } from './decode.js';
import { checkEncodeOptions, encodeToBytes } from './encode.js';
import type { DecodeOptions, EncodeOptions } from './format.js';
import type { AudioInput } from './memory-track.js';
import { checkDecodeOptions } from './open.js';
import { openTrack, WRITABLE } from './registry.js';
import { type AudioSource, type PathOpener, toByteSource } from './sources/index.js';

export async function decodeFrom(
  source: AudioSource,
  options: DecodeOptions,
  openPath?: PathOpener,
): Promise<DecodedAudio> {
  checkDecodeOptions(options);
  return run(decodeFile(await toByteSource(source, openPath), openTrack, options));
}

/** Encodes audio to the bytes of a file. It is resampled if the codec does not have its rate. */
export async function encodeAudio(
  audio: AudioInput,
  options: EncodeOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  checkEncodeOptions(options);
  const name = checkChoice('format', options.format, Object.keys(WRITABLE) as EncodeOptions['format'][]);
  return run(encodeToBytes(audio, await WRITABLE[name](), options));
}
