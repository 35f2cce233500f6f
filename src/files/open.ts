import { checkBoolean, checkChoice, checkInteger, MAX_CHANNELS } from '../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { ByteReader, type ByteSource } from '../containers/byte-reader.js';
import { MAX_SAMPLE_RATE } from '../containers/pcm-file.js';
import type { Task } from '../containers/task.js';
import { type Warn, warnInto } from '../containers/warnings.js';
import type { Conversion } from './converted-track.js';
import type { DecodeOptions, TrackOpener } from './format.js';
import type { Track } from './track.js';

export interface OpenFile {
  readonly track: Track;
  readonly reader: ByteReader;
  readonly warnings: string[];
  /** Frees the track and closes the source. */
  close(): Task<void>;
}

export function checkConversion({ sampleRate, channels }: Conversion): void {
  if (sampleRate !== undefined) checkInteger('sampleRate', sampleRate, 1, MAX_SAMPLE_RATE);
  if (channels !== undefined) checkInteger('channels', channels, 1, MAX_CHANNELS);
}

/** Returns the options to read from. `openFile` warns of those that the file had no use for. */
export function checkDecodeOptions<Options extends DecodeOptions>(options: Options): Options {
  const watched = watchOptions(options, ['sampleRate', 'channels', 'raw', 'g192', 'lc3plus', 'pkt', 'gain']);
  checkBoolean('pkt', options.pkt ?? false);
  checkBoolean('lc3plus', options.lc3plus ?? false);
  checkChoice('gain', options.gain ?? 'header', ['header', 'track', 'album', 'none']);
  checkConversion(options);
  return watched;
}

export interface Opening {
  readonly options: DecodeOptions;
  readonly measures: boolean;
  /** May wrap the track. */
  readonly adapt?: (track: Track, warn: Warn) => Track;
}

/** The source is closed if this fails. */
export function* openFile(
  source: ByteSource,
  open: TrackOpener,
  { options, measures, adapt = (track) => track }: Opening,
): Task<OpenFile> {
  const reader = new ByteReader(source);
  const warnings: string[] = [];
  let track: Track | undefined;
  function* close(): Task<void> {
    track?.dispose();
    yield* reader.close();
  }
  try {
    const warn = warnInto(warnings);
    track = yield* open({ reader, options, measures, warn });
    track = adapt(track, warn);
    warnOfUnread(options, warn);
    return { track, reader, warnings, close };
  } catch (error) {
    yield* close();
    throw error;
  }
}
