// The samples of a track as the file lists them, first in the moov box and then in fragments, as far as they are there.

import { codingOf } from '../../codecs/pcm/coding.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { type Listing, OTHER_CODEC_WARNING, type TrackSetup } from './fragments.js';
import { isPcmFamily } from './sample-entry.js';
import { readSampleTable } from './sample-table.js';
import { durationsOf } from './timeline.js';

/** Makes each block of PCM or ADPCM a sample. Writers differ in what they call one, and in the size that they state. */
function* inBlocks({ table, durations, time }: Listing, { reader, track }: TrackSetup): Task<Listing> {
  const { blockBytes, blockFrames } = codingOf(track.config);
  // In QuickTime's old way, the tables count sample frames, and their size of 1 means nothing.
  const countsFrames = table.commonSize !== undefined && table.commonSize < blockBytes;
  const blocks = yield* table.inBlocks(
    blockBytes,
    (first, end) =>
      countsFrames ? Math.ceil((end - first) / blockFrames) * blockBytes : table.bytesOf(first, end),
    reader,
  );
  const ticks = (blockFrames * track.timescale) / track.config.sampleRate;
  // The last block of ADPCM may be stated to be short.
  const lastTicks =
    blocks.count === table.count && durations.runs > 0 ? durations.ticks(durations.runs - 1) : ticks;
  return {
    table: blocks,
    durations: {
      runs: 2,
      count: (run) => [blocks.count - 1, 1][run],
      ticks: (run) => [ticks, lastTicks][run],
    },
    time,
  };
}

/** Brings a listing into the form in which it is read, and drops the samples that the file does not hold. */
export function* checkListing(listed: Listing, setup: TrackSetup, warn: Warn): Task<Listing> {
  const { reader, movie, track } = setup;
  const listing = isPcmFamily(track.config.codec) ? yield* inBlocks(listed, setup) : listed;
  const { table } = listing;
  const [{ count }, { size = Number.POSITIVE_INFINITY }] = [table, reader];
  // Some programs remove the samples from a file and leave its header, which then lies where they were.
  const roomAt = (offset: number) => (offset < movie.box.end ? movie.box.start : size) - offset;
  yield* table.keepWithin(roomAt, size, reader);
  if (table.count === count) return listing;
  warn('The file is cut off.');
  return { ...listing, isCut: true };
}

/** Returns the samples that the moov box lists. */
export function* readMovieListing(setup: TrackSetup, warn: Warn): Task<Listing> {
  const { reader, fileStarts, track } = setup;
  const { table, endsEarly } = yield* readSampleTable(track.boxes, track.fitsConfig, fileStarts[0], reader);
  if (endsEarly === 'other-codec') warn(OTHER_CODEC_WARNING);
  if (endsEarly === 'damaged')
    warn('The index of this file is damaged, and the audio that it lacks is lost.');
  const listing = { table, durations: durationsOf(track.boxes.stts), time: 0 };
  const checked = yield* checkListing(listing, setup, warn);
  return endsEarly ? { ...checked, isCut: true } : checked;
}
