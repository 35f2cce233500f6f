// Gives the samples of a track their positions. Many recorders take times from a clock, and some writers round them.
// So the durations of the packets count, and the stated times only tell where there is a pause.

import { CodecError } from '../../../bindings/error.js';
import { MAX_STATED_COUNT } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { entryCount, field } from './boxes.js';
import { ENTRIES_PER_PAUSE, lastUpTo } from './sample-table.js';

/** Where the times are those of a clock, only a jump this long is a pause. */
const LEAST_CLOCK_PAUSE_SECONDS = 0.5;
/** Times that were rounded to milliseconds, as those of Matroska are, stay within this. */
const ROUNDING_SECONDS = 0.0015;

/** The stated durations of some samples, in ticks, as runs of samples that last equally long. */
export interface Durations {
  readonly runs: number;
  count(run: number): number;
  ticks(run: number): number;
}

/** What the codec and the first packets tell of all the packets. Durations count samples of audio. */
export interface Timing {
  readonly sampleRate: number;
  readonly timescale: number;
  /** The duration of a packet, where the tables do not tell another. */
  readonly usual: number;
  /** The duration of the first packet. */
  readonly first: number;
  /** Every packet lasts a multiple of this. */
  readonly grid: number;
}

/** All that is needed to go on with the next fragment. */
export interface TimelineState {
  /** Whether all stated durations so far have fitted the packets, apart from rounding and pauses. */
  readonly regular: boolean;
  /** Whether the packets may differ in duration, and the stated durations are exact enough to tell how. */
  readonly statesDurations: boolean;
  /** The last sample so far: its position, and its stated time and duration in ticks. */
  readonly last?: { readonly position: number; readonly time: number; readonly ticks: number };
}

/** The positions of the samples of one table, as stretches in which they lie evenly apart. */
export class SamplePositions {
  readonly #samples: number[] = [];
  readonly #positions: number[] = [];
  readonly #steps: number[] = [];

  /** Notes that the samples from `sample` on lie `step` apart. */
  add(sample: number, position: number, step: number): void {
    if (step === this.#steps.at(-1) && position === this.#at(this.#steps.length - 1, sample)) return;
    this.#samples.push(sample);
    this.#positions.push(position);
    this.#steps.push(step);
  }

  of(sample: number): number {
    return this.#at(lastUpTo(this.#samples, sample), sample);
  }

  /** Returns the last sample that starts at or before a position, or the first. It may lie beyond the table. */
  sampleAt(position: number): number {
    const stretch = lastUpTo(this.#positions, position);
    const steps = Math.max(Math.floor((position - this.#positions[stretch]) / this.#steps[stretch]), 0);
    return Math.min(
      this.#samples[stretch] + steps,
      (this.#samples[stretch + 1] ?? Number.POSITIVE_INFINITY) - 1,
    );
  }

  #at(stretch: number, sample: number): number {
    return this.#positions[stretch] + (sample - this.#samples[stretch]) * this.#steps[stretch];
  }
}

/** The durations in an stts box. */
export function durationsOf(stts: Uint8Array | undefined): Durations {
  return {
    runs: entryCount(stts, 4, 8),
    count: (run) => field(stts, 8 + 8 * run),
    // Some writers let time go back, which shows as a huge duration.
    ticks: (run) => Math.max(field(stts, 12 + 8 * run) | 0, 0),
  };
}

/** Returns the stated durations of the first samples. */
export function firstTicks(durations: Durations, count: number): number[] {
  const ticks: number[] = [];
  for (let run = 0; run < Math.min(durations.runs, count); run++)
    for (let left = durations.count(run); left > 0 && ticks.length < count; left--)
      ticks.push(durations.ticks(run));
  return ticks;
}

/** The samples of audio in so many ticks, not rounded. */
export function framesIn(ticks: number, { sampleRate, timescale }: Timing): number {
  return (ticks * sampleRate) / timescale;
}

/** The samples of audio by which a stated time may be off, because the ticks do not fall on them. */
export function tickError({ sampleRate, timescale }: Timing): number {
  return sampleRate % timescale === 0 ? 0 : sampleRate / timescale + 1;
}

const toleranceOf = (timing: Timing) => Math.max(ROUNDING_SECONDS * timing.sampleRate, tickError(timing));

/** Compares the first packets, which last `frames`, with the `ticks` that are stated for them. */
export function initialState(
  timing: Timing,
  frames: readonly number[],
  ticks: readonly number[],
  mayDiffer: boolean,
): TimelineState {
  const errors = ticks.map((stated, i) => Math.abs(framesIn(stated, timing) - frames[i]));
  // The first packet may have been stretched, and the last one trimmed.
  const error = Math.max(...(errors.length > 2 ? errors.slice(1, -1) : errors.slice(0, 1)), 0);
  const isTrimmedAlone = ticks.length === 1 && framesIn(ticks[0], timing) < frames[0];
  return {
    regular: isTrimmedAlone || error <= toleranceOf(timing),
    statesDurations: mayDiffer && error <= tickError(timing),
  };
}

/** Goes through the stated durations of one table. */
class Stepper {
  regular: boolean;
  statesDurations: boolean;
  readonly #timing: Timing;
  readonly #tolerance: number;

  constructor(timing: Timing, state: TimelineState) {
    [this.#timing, this.#tolerance] = [timing, toleranceOf(timing)];
    [this.regular, this.statesDurations] = [state.regular, state.statesDurations];
  }

  /** Returns how far the next sample lies from the start of one that is stated to last `ticks`. */
  step(ticks: number): number {
    const { usual, grid } = this.#timing;
    const stated = framesIn(ticks, this.#timing);
    const onGrid = grid * Math.round(stated / grid);
    const pause = this.pauseAfter(ticks, usual);
    const fits = onGrid > 0 && Math.abs(stated - onGrid) <= tickError(this.#timing);
    if (this.statesDurations && fits && Math.abs(stated - usual) > tickError(this.#timing)) return onGrid;
    // Where the times are rough, what looks like a pause may be a longer packet.
    if (pause > 0) return grid < usual && !this.statesDurations ? onGrid : usual + pause;
    this.statesDurations &&= fits;
    this.regular &&= Math.abs(stated - usual) <= this.#tolerance;
    return usual;
  }

  /** Returns the pause after a packet that lasts `frames` and is stated to last `ticks`, or 0. */
  pauseAfter(ticks: number, frames: number): number {
    const { usual, sampleRate } = this.#timing;
    const excess = framesIn(ticks, this.#timing) - frames;
    const least = this.regular ? usual - this.#tolerance : LEAST_CLOCK_PAUSE_SECONDS * sampleRate;
    return excess > Math.max(least, this.#tolerance) ? Math.round(excess) : 0;
  }
}

/** Returns the positions of a table's `count` samples, of which the first has the stated `time` if that is known. */
export function* positionSamples(
  { count, durations, time: stated }: { count: number; durations: Durations; time?: number },
  timing: Timing,
  state: TimelineState,
  reader: ByteReader,
): Task<{ positions: SamplePositions; state: Required<TimelineState> }> {
  const stepper = new Stepper(timing, state);
  const positions = new SamplePositions();
  let { last } = state;
  let time = stated ?? (last ? last.time + last.ticks : 0);
  // Where recordings were joined, time starts again.
  let position = last ? last.position + stepper.step(time > last.time ? time - last.time : last.ticks) : 0;
  let sample = 0;
  const advance = (samples: number, ticks: number, step: number) => {
    positions.add(sample, position, step);
    sample += samples;
    time += samples * ticks;
    position += samples * step;
    last = { position: position - step, time: time - ticks, ticks };
  };
  for (let run = 0, ticks = 0; sample < count; run++) {
    if ((run + 1) % ENTRIES_PER_PAUSE === 0) yield* reader.pause();
    // The last duration goes on for the samples that have none.
    let samples = Math.min(run < durations.runs ? durations.count(run) : count, count - sample);
    if (run < durations.runs) ticks = durations.ticks(run);
    // Without an edit list, a track that starts late has a long first sample. The pause belongs before that packet.
    const delay = samples === 1 && !last && count > 1 ? stepper.pauseAfter(ticks, timing.first) : 0;
    position += delay;
    if (delay > 0) advance(samples--, ticks, timing.first);
    // How far the last sample reaches is for the next table to tell.
    const isLast = samples === 1 && sample + 1 === count;
    if (samples > 0) advance(samples, ticks, isLast ? timing.usual : stepper.step(ticks));
  }
  const { regular, statesDurations } = stepper;
  if (!last || position > MAX_STATED_COUNT)
    throw new CodecError('invalid-data', 'The times in this MP4 file are damaged.');
  return { positions, state: { regular, statesDurations, last } };
}
