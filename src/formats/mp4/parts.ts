// A track in parts, which are the samples of the moov box and of each fragment with their positions. A part is found
// by a walk through the fragments, or by the file's index where the times are exact.

import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { type FragmentIndex, readFragmentIndex } from './fragment-index.js';
import { FragmentReader, type Listing, type TrackSetup } from './fragments.js';
import { checkListing } from './listings.js';
import { lastUpTo, type SampleTable } from './sample-table.js';
import {
  framesIn,
  positionSamples,
  type SamplePositions,
  type TimelineState,
  type Timing,
  tickError,
} from './timeline.js';

/** A file this small is walked through, which finds all that is odd in it. */
const SMALL_FILE = 1 << 19;
/** The bytes between the marks of a file that was walked through. */
const MARK_SPACING = 1 << 16;
const QUIET: Warn = () => {};

export interface Part {
  readonly table: SampleTable;
  readonly positions: SamplePositions;
  /** The position of the first sample, and its stated time in ticks. */
  readonly start: number;
  readonly time: number | undefined;
  /** The state of the timeline after the last sample. */
  readonly state: Required<TimelineState>;
  /** Where the next fragment is looked for. It is infinite if there can be none. */
  readonly nextOffset: number;
  readonly isCut?: boolean;
}

/** A place from which the walk can go on, and the position of the part that it finds first. */
interface Mark extends Pick<Part, 'state' | 'nextOffset'> {
  readonly start: number;
}

export function* createPart(
  listing: Listing,
  { timing, state, nextOffset }: { timing: Timing; state: TimelineState; nextOffset: number },
  { reader }: TrackSetup,
): Task<Part> {
  const { table, durations, time, isCut } = listing;
  const timed = yield* positionSamples({ count: table.count, durations, time }, timing, state, reader);
  return { ...timed, table, start: timed.positions.of(0), time, nextOffset, isCut };
}

/** Returns the next fragment from an offset on that holds samples, and where to look for the one after it. */
export function* nextListing(
  setup: TrackSetup,
  offset: number,
  warn: Warn,
): Task<{ listing: Listing; nextOffset: number } | undefined> {
  const fragments = new FragmentReader(setup, offset, warn);
  for (let listed = yield* fragments.next(); listed; listed = yield* fragments.next()) {
    const listing = yield* checkListing(listed, setup, warn);
    if (listing.table.count > 0) return { listing, nextOffset: fragments.offset };
  }
  return undefined;
}

export class Parts {
  readonly first: Part;
  readonly #setup: TrackSetup;
  readonly #timing: Timing;
  #marks: Mark[] = [];
  /** This is set while the stated times of fragments are trusted to tell their positions. */
  #index: FragmentIndex | undefined;

  constructor(setup: TrackSetup, timing: Timing, first: Part) {
    [this.#setup, this.#timing, this.first] = [setup, timing, first];
  }

  *after({ state, nextOffset }: Omit<Mark, 'start'>, warn: Warn): Task<Part | undefined> {
    const next = yield* nextListing(this.#setup, nextOffset, warn);
    const timing = this.#timing;
    return (
      next && (yield* createPart(next.listing, { timing, state, nextOffset: next.nextOffset }, this.#setup))
    );
  }

  /** Returns the last part of a file of `size` bytes, and the bytes of all samples as far as that is known. */
  *measure(size: number): Task<{ last: Part; bytes: number | undefined }> {
    const { first } = this;
    const mayUseIndex = size > SMALL_FILE && Number.isFinite(first.nextOffset) && this.#isExact(first);
    const index = mayUseIndex ? yield* readFragmentIndex(this.#setup, size) : undefined;
    const tail = index && (yield* this.#partAt(index.offsets[index.offsets.length - 1]));
    this.#index = tail && index;
    const { last, bytes } = yield* this.#walkFrom(tail ?? first);
    return { last, bytes: tail ? undefined : bytes };
  }

  /** Returns a part that starts at or before a position, and as near to it as is known. `current` may be that. */
  *near(position: number, current: Part): Task<Part> {
    const best = current.start <= position ? current : this.first;
    if (position <= best.state.last.position) return best;
    const mark = this.#marks.findLast(({ start }) => start <= position);
    if (mark) return mark.start > best.start ? ((yield* this.after(mark, QUIET)) ?? best) : best;
    if (!this.#index) return best;
    const { offsets, seconds } = this.#index;
    for (let entry = lastUpTo(seconds, position / this.#timing.sampleRate); entry > 0; entry--) {
      const part = yield* this.#partAt(offsets[entry]);
      if (part && part.start <= position) return part.start > best.start ? part : best;
      if (part) continue;
      this.#index = undefined;
      yield* this.#walkFrom(this.first);
      return yield* this.near(position, current);
    }
    return best;
  }

  /** Notes marks up to the end. */
  *#walkFrom(start: Part): Task<{ last: Part; bytes: number }> {
    const marks: Mark[] = [];
    let [last, bytes] = [start, start.table.bytesOf()];
    for (let part = yield* this.after(last, QUIET); part; part = yield* this.after(last, QUIET)) {
      const { state, nextOffset } = last;
      if (nextOffset > (marks.at(-1)?.nextOffset ?? 0) + MARK_SPACING)
        marks.push({ start: part.start, state, nextOffset });
      [last, bytes] = [part, bytes + part.table.bytesOf()];
    }
    this.#marks = marks;
    return { last, bytes };
  }

  /** Returns the position that a stated time stands for, if the times of the file are exact. */
  #positionAt(time: number): number {
    const { position, time: known } = this.first.state.last;
    return position + framesIn(time - known, this.#timing);
  }

  #isExact({ state: { regular, last }, time, table, positions }: Part): boolean {
    const stated = framesIn(last.time - (time ?? Number.NaN), this.#timing);
    // The first sample of the track may have been moved to the end of its stated time.
    const counted = last.position - (table === this.first.table ? 0 : positions.of(0));
    return regular && Math.abs(stated - counted) <= tickError(this.#timing);
  }

  /** Returns the part at an offset, if its stated time falls where a packet can start. */
  *#partAt(offset: number): Task<Part | undefined> {
    const [timing, { state }] = [this.#timing, this.first];
    const next = yield* nextListing(this.#setup, offset, QUIET);
    const time = next?.listing.time;
    if (!next || time === undefined) return undefined;
    const step = state.statesDurations ? timing.grid : timing.usual;
    const stated = this.#positionAt(time) - state.last.position;
    const steps = Math.round(stated / step);
    if (steps <= 0 || Math.abs(steps * step - stated) > tickError(timing) || 2 * tickError(timing) >= step)
      return undefined;
    // The timeline is told of a sample that ends just where the fragment starts.
    const ticks = (timing.usual * timing.timescale) / timing.sampleRate;
    const last = { position: state.last.position + steps * step - timing.usual, time: time - ticks, ticks };
    const part = yield* createPart(
      next.listing,
      { timing, state: { ...state, last }, nextOffset: next.nextOffset },
      this.#setup,
    );
    return this.#isExact(part) ? part : undefined;
  }
}
