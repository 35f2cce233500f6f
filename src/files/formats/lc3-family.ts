import { lc3plusFeatureOf, readLc3Header } from '../../containers/lc3-file.js';
import { type Task, wait } from '../../containers/task.js';
import type { Reading } from '../format.js';
import type { Track } from '../track.js';

/** LC3 and LC3plus share a header, and most of their streams. A file gets the smaller codec unless it needs the other. */
export function* openLc3Family(reading: Reading): Task<Track> {
  const { reader, options } = reading;
  const header = yield* readLc3Header(reader);
  const isPlus =
    lc3plusFeatureOf(header) !== undefined || (options.lc3plus ?? /\.lc3plus$/i.test(reader.name ?? ''));
  if (isPlus) return yield* (yield* wait(import('./lc3plus-track.js'))).lc3plusTrack(reading, header);
  return yield* (yield* wait(import('./lc3-track.js'))).lc3Track(reading, header);
}
