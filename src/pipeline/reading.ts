// The root's functions that decode. Hosts with a file system pass in their way to open a path.

import { type Abortable, createPacer, type LongCallOptions } from '../core/pacer.js';
import { run } from '../core/task.js';
import type { DecodeOptions } from '../formats/format.js';
import { type AudioSource, type PathOpener, toByteSource } from '../io/sources/index.js';
import { type DecodedAudio, decodeFile } from './decode.js';
import { checkDecodeOptions } from './decode-options.js';
import { ALL_READERS } from './detect.js';
import { openFile } from './open-track.js';
import { AudioReader } from './reader.js';

export async function decodeFrom(
  source: AudioSource,
  options: DecodeOptions & LongCallOptions,
  openPath?: PathOpener,
): Promise<DecodedAudio> {
  options = checkDecodeOptions(options);
  const { signal, onProgress } = options;
  const pace = createPacer({ signal, onProgress });
  const bytes = await toByteSource(source, openPath, signal);
  return run(decodeFile(bytes, ALL_READERS, { options, pace, measures: onProgress !== undefined }), signal);
}

export async function openFrom(
  source: AudioSource,
  options: DecodeOptions & Abortable,
  openPath?: PathOpener,
): Promise<AudioReader> {
  options = checkDecodeOptions(options);
  const { sampleRate, channels, signal } = options;
  const pace = createPacer({ signal });
  const convert = () => ((sampleRate ?? channels) === undefined ? undefined : { sampleRate, channels });
  const bytes = await toByteSource(source, openPath, signal);
  return new AudioReader(
    await run(openFile(bytes, ALL_READERS, { options, measures: true, pace, convert }), signal),
    signal,
  );
}
