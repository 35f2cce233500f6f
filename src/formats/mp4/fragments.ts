// Movie fragments (ISO/IEC 14496-12, section 8.8): each moof box lists the samples of the mdat box after it.

import { hasText, viewOf } from '../../core/bytes.js';
import { checkLinkCount } from '../../core/limits.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { type BoxHeader, bodiesOf, bodyOf, field, peekBox, widthOf } from './boxes.js';
import { fieldAfterDates, type Movie, readMovie } from './movie.js';
import { ENTRIES_PER_PAUSE, lastUpTo, SampleTable } from './sample-table.js';
import type { Durations } from './timeline.js';
import type { Mp4Track } from './tracks.js';

/** A moof box of this size lists a day of AAC. */
const MAX_MOOF_BYTES = 2 ** 25;
const MAX_FRAGMENT_SAMPLES = 2 ** 22;

/** The flags of a tfhd box. */
const [HAS_BASE, HAS_DESCRIPTION, HAS_DEFAULT_TICKS, HAS_DEFAULT_SIZE, BASE_IS_MOOF] = [
  1, 2, 8, 0x10, 0x20000,
];
/** The flags of a trun box. */
const [HAS_OFFSET, HAS_FIRST_FLAGS] = [1, 4];
const [HAS_TICKS, HAS_SIZE, HAS_FLAGS, HAS_COMPOSITION] = [0x100, 0x200, 0x400, 0x800];

/** The samples of the track that one box lists. */
export interface Listing {
  readonly table: SampleTable;
  readonly durations: Durations;
  /** The time of the first sample in ticks, if it is stated. */
  readonly time?: number;
  /** Whether samples after these were listed too, and are missing. */
  readonly isCut?: boolean;
}

interface TrackDefaults {
  readonly base: number;
  readonly description: number;
  readonly ticks: number;
  readonly size: number;
}

/** The samples that a trun box lists, which are one chunk. */
class Run {
  readonly count: number;
  readonly offset: number;
  /** The size of every sample, if the box has none for each. */
  readonly commonSize: number | undefined;
  readonly commonTicks: number | undefined;
  readonly isWhole: boolean;
  readonly #view: DataView;
  readonly #ticksAt: number;
  readonly #sizeAt: number;
  readonly #stride: number;

  /** `previousEnd` is where the samples start if the box does not say. */
  constructor(trun: Uint8Array, defaults: TrackDefaults, previousEnd: number) {
    const flags = field(trun, 0);
    const bytesFor = (...fields: number[]) => 4 * fields.filter((flag) => flags & flag).length;
    this.#view = viewOf(trun);
    this.#ticksAt = 8 + bytesFor(HAS_OFFSET, HAS_FIRST_FLAGS);
    this.#sizeAt = this.#ticksAt + bytesFor(HAS_TICKS);
    this.#stride = bytesFor(HAS_TICKS, HAS_SIZE, HAS_FLAGS, HAS_COMPOSITION);
    this.count = field(trun, 4);
    this.offset = flags & HAS_OFFSET ? defaults.base + (field(trun, 8) | 0) : previousEnd;
    this.commonSize = flags & HAS_SIZE ? undefined : defaults.size;
    this.commonTicks = flags & HAS_TICKS ? undefined : defaults.ticks;
    this.isWhole = this.#ticksAt + this.count * this.#stride <= trun.length && this.offset >= 0;
  }

  size(sample: number): number {
    return this.commonSize ?? this.#view.getUint32(this.#sizeAt + sample * this.#stride);
  }

  ticks(sample: number): number {
    return this.commonTicks ?? this.#view.getUint32(this.#ticksAt + sample * this.#stride);
  }

  get end(): number {
    if (this.commonSize !== undefined) return this.offset + this.count * this.commonSize;
    let end = this.offset;
    for (let sample = 0; sample < this.count; sample++) end += this.size(sample);
    return end;
  }
}

/** A tfhd box overrides the defaults of the movie's trex box. `previousEnd` is the end of the samples before these. */
function readDefaults(
  tfhd: Uint8Array | undefined,
  trex: Uint8Array | undefined,
  { fileStart, moof, previousEnd }: { fileStart: number; moof: number; previousEnd: number },
): TrackDefaults {
  const flags = field(tfhd, 0);
  let at = 8;
  const optional = (flag: number, size = 4) => {
    if (!(flags & flag)) return undefined;
    at += size;
    return field(tfhd, at - size, size);
  };
  const base = optional(HAS_BASE, 8);
  return {
    base: base === undefined ? (flags & BASE_IS_MOOF ? moof : previousEnd) : fileStart + base,
    description: optional(HAS_DESCRIPTION) ?? field(trex, 8),
    ticks: optional(HAS_DEFAULT_TICKS) ?? field(trex, 12),
    size: optional(HAS_DEFAULT_SIZE) ?? field(trex, 16),
  };
}

/** Returns undefined if the runs claim more samples than their boxes can account for. */
function* listRuns(
  runs: readonly Run[],
  time: number | undefined,
  reader: ByteReader,
): Task<Listing | undefined> {
  const count = runs.reduce((sum, run) => sum + run.count, 0);
  const commonSize = runs.every((run) => run.commonSize === runs[0].commonSize)
    ? runs[0]?.commonSize
    : undefined;
  if (runs.some((run) => run.commonSize === 0) || (!commonSize && count > MAX_FRAGMENT_SAMPLES))
    return undefined;
  const sizes = commonSize ?? new Uint32Array(count);
  const [firstSamples, counts, ticks]: number[][] = [[], [], []];
  let first = 0;
  for (const run of runs) {
    firstSamples.push(first);
    // A run whose samples are all alike may be long, and is taken in one step.
    const step = commonSize && run.commonTicks !== undefined ? run.count : 1;
    for (let sample = 0; sample < run.count; sample += step) {
      if ((first + sample + 1) % ENTRIES_PER_PAUSE === 0) yield* reader.pause();
      if (typeof sizes !== 'number') sizes[first + sample] = run.size(sample);
      if (run.ticks(sample) !== ticks[ticks.length - 1]) {
        counts.push(0);
        ticks.push(run.ticks(sample));
      }
      counts[counts.length - 1] += step;
    }
    first += run.count;
  }
  const offsets = runs.map(({ offset }) => offset);
  const durations = {
    runs: counts.length,
    count: (run: number) => counts[run],
    ticks: (run: number) => ticks[run],
  };
  return { table: new SampleTable(offsets, firstSamples, sizes, count), durations, time };
}

/** What it takes to read the tables and the fragments of one track. */
export interface TrackSetup {
  readonly reader: ByteReader;
  /**
   * The places from which the file counts its offsets. The first is not 0 if a tagger has put ID3 before it. The starts
   * of recordings that were joined to it are added as they are found.
   */
  readonly fileStarts: number[];
  readonly movie: Movie;
  readonly track: Mp4Track;
}

function* readMoof(
  body: Uint8Array,
  moof: number,
  { reader, fileStarts, movie, track }: TrackSetup,
): Task<Listing | 'damaged' | 'other-codec'> {
  const fileStart = fileStarts[lastUpTo(fileStarts, moof)];
  const ours: Run[] = [];
  let time: number | undefined;
  let end = moof;
  for (const traf of bodiesOf(body, 'traf')) {
    const tfhd = bodyOf(traf, 'tfhd');
    const id = field(tfhd, 4);
    const defaults = readDefaults(tfhd, movie.fragmentDefaults?.get(id), {
      fileStart,
      moof,
      previousEnd: end,
    });
    if (id === track.id && !track.fitsConfig(defaults.description)) return 'other-codec';
    const tfdt = id === track.id && ours.length === 0 ? bodyOf(traf, 'tfdt') : undefined;
    if (tfdt) time = field(tfdt, 4, widthOf(tfdt));
    end = defaults.base;
    for (const trun of bodiesOf(traf, 'trun')) {
      yield* reader.pause();
      const run = new Run(trun, defaults, end);
      if (!run.isWhole) return 'damaged';
      if (id === track.id && run.count > 0) ours.push(run);
      end = run.end;
    }
  }
  return (yield* listRuns(ours, time, reader)) ?? 'damaged';
}

/** Returns the offset of the next moof box from `offset` on, which is known by the mfhd box that it starts with. */
function* findMoof(reader: ByteReader, offset: number): Task<number | undefined> {
  for (reader.position = offset; ; ) {
    const bytes = yield* reader.fill(16);
    if (bytes.length < 16) return undefined;
    for (let at = bytes.indexOf(0x6d, 4); at >= 0; at = bytes.indexOf(0x6d, at + 1))
      if (hasText(bytes, at, 'moof\0\0\0\x10mfhd')) return reader.position + at - 4;
    reader.position += bytes.length - 15;
  }
}

/** Whether a header that comes again, as it does where recordings were joined, describes the same stream. */
function isSameStream({ movie, track }: TrackSetup, later: Movie): boolean {
  const boxes = later.tracks.find(({ tkhd }) => fieldAfterDates(tkhd) === track.id);
  return (
    boxes !== undefined &&
    field(boxes.stsz, 8) === 0 &&
    fieldAfterDates(boxes.mdhd) === track.timescale &&
    String(boxes.stsd) === String(track.boxes.stsd) &&
    String(later.fragmentDefaults?.get(track.id)) === String(movie.fragmentDefaults?.get(track.id))
  );
}

export const OTHER_CODEC_WARNING =
  "The codec's settings change within this track, and the audio after that was left out.";

/** Goes through the top-level boxes from an offset on, and gives the fragments that have samples of the track. */
export class FragmentReader {
  /** The offset of the next box, which is infinite at the end. */
  offset: number;
  readonly #setup: TrackSetup;
  readonly #warn: Warn;

  constructor(setup: TrackSetup, offset: number, warn: Warn) {
    [this.#setup, this.offset, this.#warn] = [setup, offset, warn];
  }

  /** Steps over the boxes in which samples may lie. This has to be done first, as a stream cannot come back to them. */
  *skipData(): Task<void> {
    while (Number.isFinite(this.offset)) {
      const box = yield* peekBox(this.#setup.reader, this.offset);
      if (!box || !/^(mdat|free|skip|wide)$/.test(box.type)) return;
      this.offset = box.end;
      if (box.type === 'mdat') return;
      yield* this.#setup.reader.pause();
    }
  }

  *next(): Task<Listing | undefined> {
    const { reader } = this.#setup;
    while (Number.isFinite(this.offset)) {
      yield* reader.pause();
      const start = this.offset;
      const box = yield* peekBox(reader, start);
      let found: Listing | 'damaged' | 'end' | undefined = 'damaged';
      if (box && /^[ -~]{4}$/.test(box.type)) found = yield* this.#take(box);
      else if (reader.buffered.length < 8) found = 'end';
      if (found === 'end') {
        const endsInBox = reader.buffered.length > 0 || start > (reader.size ?? start);
        if (!box && endsInBox) this.#warn('The file is cut off.');
        this.offset = Number.POSITIVE_INFINITY;
      } else if (found === 'damaged') {
        this.#warn(`The file is damaged at byte ${start}. The audio up to the next fragment is lost.`);
        this.offset =
          (yield* findMoof(reader, Math.max(reader.position, start + 1))) ?? Number.POSITIVE_INFINITY;
      } else if (found && found.table.count > 0) return found;
    }
    return undefined;
  }

  *#take(box: BoxHeader): Task<Listing | 'damaged' | 'end' | undefined> {
    const { reader, fileStarts } = this.#setup;
    this.offset = box.end;
    if (box.type === 'ftyp' && box.start > fileStarts[fileStarts.length - 1])
      checkLinkCount(fileStarts.push(box.start));
    if (box.type === 'moov') {
      if (isSameStream(this.#setup, yield* readMovie(reader, box, this.#warn))) return undefined;
      this.#warn(`A second file follows at byte ${box.start}, and was left out.`);
      return 'end';
    }
    if (box.type !== 'moof')
      return box.type !== 'mdat' && box.end - box.start > MAX_MOOF_BYTES ? 'damaged' : undefined;
    if (box.end - box.start > MAX_MOOF_BYTES) return 'damaged';
    const bytes = yield* reader.peek(box.end - box.start);
    if (box.start + bytes.length < box.end) {
      this.#warn('The file is cut off.');
      return 'end';
    }
    const listing = yield* readMoof(bytes.subarray(box.bodyStart - box.start), box.start, this.#setup);
    if (listing === 'damaged') return listing;
    if (listing === 'other-codec') {
      this.#warn(OTHER_CODEC_WARNING);
      return 'end';
    }
    yield* this.skipData();
    return listing;
  }
}
