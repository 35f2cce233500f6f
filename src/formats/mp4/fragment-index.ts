// The two indexes that a fragmented file may have: a sidx box before the fragments, or an mfra box at the end
// (ISO/IEC 14496-12, sections 8.16.3 and 8.8.9).

import { hasText } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { bodiesOf, entryCount, field, peekBox, widthOf } from './boxes.js';
import type { TrackSetup } from './fragments.js';

const MAX_INDEX_BYTES = 2 ** 22;
const MFRO_BYTES = 16;

/** The offsets of fragments, and their times in seconds from the first on. The times are only good for a guess. */
export interface FragmentIndex {
  readonly offsets: number[];
  readonly seconds: number[];
}

function* readSidx(reader: ByteReader, offset: number): Task<FragmentIndex | undefined> {
  const box = yield* peekBox(reader, offset);
  if (box?.type !== 'sidx' || box.end - box.start > MAX_INDEX_BYTES) return undefined;
  const body = (yield* reader.peek(box.end - box.start)).subarray(box.bodyStart - box.start);
  const width = widthOf(body);
  const entriesAt = 16 + 2 * width;
  const index: FragmentIndex = { offsets: [], seconds: [] };
  let [next, ticks] = [box.end + field(body, 12 + width, width), 0];
  // The count has 16 bits, after 16 that are reserved and 0.
  for (let entry = 0; entry < entryCount(body, entriesAt - 4, 12); entry++) {
    index.offsets.push(next);
    index.seconds.push(ticks / field(body, 8));
    next += field(body, entriesAt + 12 * entry) % 2 ** 31;
    ticks += field(body, entriesAt + 12 * entry + 4);
  }
  return index;
}

function* readMfra({ reader, track }: TrackSetup, size: number): Task<FragmentIndex | undefined> {
  reader.position = size - MFRO_BYTES;
  const mfro = yield* reader.peek(MFRO_BYTES);
  const bytes = field(mfro, 12);
  if (!hasText(mfro, 4, 'mfro') || bytes > Math.min(MAX_INDEX_BYTES, size)) return undefined;
  reader.position = size - bytes;
  const [mfra] = bodiesOf(yield* reader.peek(bytes), 'mfra');
  const tfra = bodiesOf(mfra, 'tfra').find((body) => field(body, 4) === track.id);
  if (!tfra) return undefined;
  const width = widthOf(tfra);
  // Three numbers of one to four bytes each follow the time and the offset.
  const stride = [4, 2, 0].reduce((sum, shift) => sum + ((tfra[11] >> shift) & 3) + 1, 2 * width);
  const entries = Array.from({ length: entryCount(tfra, 12, stride) }, (_, entry) => 16 + entry * stride);
  return {
    offsets: entries.map((at) => field(tfra, at + width, width)),
    seconds: entries.map((at) => (field(tfra, at, width) - field(tfra, 16, width)) / track.timescale),
  };
}

/** Returns the index of a file of `size` bytes, if it has one that lists more than one fragment. */
export function* readFragmentIndex(setup: TrackSetup, size: number): Task<FragmentIndex | undefined> {
  const isUseful = (index: FragmentIndex | undefined) =>
    index !== undefined && index.offsets.length > 1 && index.offsets.every((offset) => offset < size);
  const sidx = yield* readSidx(setup.reader, setup.movie.box.end);
  const index = isUseful(sidx) ? sidx : yield* readMfra(setup, size);
  return isUseful(index) ? index : undefined;
}
