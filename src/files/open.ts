import { checkInteger, checkOptions } from '../codecs/checks.js';
import { ByteReader, type ByteSource } from '../containers/byte-reader.js';
import { MAX_CHANNELS, MAX_SAMPLE_RATE } from '../containers/pcm-file.js';
import type { Task } from '../containers/task.js';
import { warnInto } from '../containers/warnings.js';
import type { Conversion } from './converted-track.js';
import type { DecodeOptions, TrackOpener } from './format.js';
import type { Track } from './track.js';

export interface OpenFile {
  readonly track: Track;
  readonly warnings: string[];
  /** Frees the track and closes the source. */
  close(): Task<void>;
}

export function checkConversion({ sampleRate, channels }: Conversion): void {
  if (sampleRate !== undefined) checkInteger('sampleRate', sampleRate, 1, MAX_SAMPLE_RATE);
  if (channels !== undefined) checkInteger('channels', channels, 1, MAX_CHANNELS);
}

export function checkDecodeOptions(options: DecodeOptions): void {
  checkOptions(options, ['sampleRate', 'channels']);
  checkConversion(options);
}

/** The source is closed if this fails. `adapt` may wrap the track. */
export function* openFile(
  source: ByteSource,
  open: TrackOpener,
  options: DecodeOptions,
  adapt: (track: Track) => Track = (track) => track,
): Task<OpenFile> {
  const reader = new ByteReader(source);
  const warnings: string[] = [];
  let track: Track | undefined;
  function* close(): Task<void> {
    track?.dispose();
    yield* reader.close();
  }
  try {
    track = yield* open({ reader, options, warn: warnInto(warnings) });
    track = adapt(track);
    return { track, warnings, close };
  } catch (error) {
    yield* close();
    throw error;
  }
}
