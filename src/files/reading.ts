// The root's functions that read. Hosts with a file system pass in their way to open a path.

import { run } from '../containers/task.js';
import type { Warn } from '../containers/warnings.js';
import { ConvertedTrack } from './converted-track.js';
import { type DecodedAudio, decodeFile } from './decode.js';
import type { DecodeOptions } from './format.js';
import { checkDecodeOptions, openFile } from './open.js';
import { type Abortable, createPacer, type LongCallOptions } from './pacer.js';
import { AudioReader } from './reader.js';
import { openTrack } from './registry.js';
import { type AudioSource, type PathOpener, toByteSource } from './sources/index.js';
import type { Track } from './track.js';

export async function decodeFrom(
  source: AudioSource,
  options: DecodeOptions & LongCallOptions,
  openPath?: PathOpener,
): Promise<DecodedAudio> {
  options = checkDecodeOptions(options);
  const pace = createPacer(options);
  const bytes = await toByteSource(source, openPath, options.signal);
  return run(decodeFile(bytes, openTrack, options, pace, options.onProgress !== undefined), options.signal);
}

export async function openFrom(
  source: AudioSource,
  options: DecodeOptions & Abortable,
  openPath?: PathOpener,
): Promise<AudioReader> {
  options = checkDecodeOptions(options);
  const { sampleRate, channels, signal } = options;
  const pace = createPacer({ signal });
  const adapt = (track: Track, warn: Warn) =>
    (sampleRate ?? channels) === undefined
      ? track
      : new ConvertedTrack(track, { sampleRate, channels }, warn);
  const bytes = await toByteSource(source, openPath, signal);
  return new AudioReader(
    await run(openFile(bytes, openTrack, { options, measures: true, adapt }), signal),
    pace,
    signal,
  );
}
