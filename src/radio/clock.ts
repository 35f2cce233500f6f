import { setImmediate, setTimeout } from 'node:timers/promises';

export interface Clock {
  /** In milliseconds. It never goes back. */
  now(): number;
  sleep(milliseconds: number): Promise<unknown>;
}

export const SYSTEM_CLOCK: Clock = {
  now: () => performance.now(),
  sleep: (milliseconds) => setTimeout(milliseconds),
};

/** A station that is further behind, as after a machine's sleep, does not catch up. */
const MAX_LAG_MS = 30_000;
const SLICE_MS = 8;

/** Times come from the count of samples and not from each other, so errors do not add up. */
export class Metronome {
  readonly #clock: Clock | undefined;
  #start: number | undefined;
  #sliceStart = 0;

  /** Without a clock, all is due at once. */
  constructor(clock: Clock | undefined) {
    this.#clock = clock;
  }

  /** Waits until that second of the audio is due. Returns the seconds that were given up. */
  async waitFor(seconds: number): Promise<number> {
    const now = this.#clock?.now() ?? 0;
    this.#start ??= now - 1000 * seconds;
    const early = this.#clock ? this.#start + 1000 * seconds - now : 0;
    if (early > 0) await this.#clock?.sleep(early);
    else if (performance.now() - this.#sliceStart > SLICE_MS) {
      await setImmediate();
      this.#sliceStart = performance.now();
    }
    if (early > -MAX_LAG_MS) return 0;
    this.#start -= early;
    return -early / 1000;
  }
}
