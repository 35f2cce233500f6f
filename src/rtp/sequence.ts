// The sequence numbers of a source, which tell loss, order and duplicates.

/** A duplicate is noticed among so many sequence numbers. */
const REMEMBERED = 1024;

export interface ArrivalCounts {
  packets: number;
  lost: number;
  duplicates: number;
  reordered: number;
}

export class Sequence {
  readonly #counts: ArrivalCounts;
  readonly #seen = new Float64Array(REMEMBERED).fill(Number.NaN);
  readonly #first: number;
  /** The highest number so far. It counts on where the packets' own 16 bits wrap around. */
  #highest: number;

  constructor(first: number, counts: ArrivalCounts) {
    this.#counts = counts;
    this.#first = first;
    this.#highest = first - 1;
  }

  /** How far a number is ahead of the highest so far: 1 for the next packet, and negative for an older one. */
  stepTo(sequence: number): number {
    return ((sequence - this.#highest) << 16) >> 16;
  }

  has(sequence: number): boolean {
    const number = this.#highest + this.stepTo(sequence);
    return this.#seen[number & (REMEMBERED - 1)] === number;
  }

  /** Whether a packet with this number is yet to come, or was counted as lost. */
  isAwaited(sequence: number): boolean {
    const step = this.stepTo(sequence);
    return step > -REMEMBERED && this.#highest + step >= this.#first && !this.has(sequence);
  }

  /** Keeps the count of losses, for which a packet with no audio matters too. Returns false for a duplicate. */
  add(sequence: number): boolean {
    const counts = this.#counts;
    const step = this.stepTo(sequence);
    const number = this.#highest + step;
    if (this.has(sequence)) return false;
    this.#seen[number & (REMEMBERED - 1)] = number;
    if (step > 0) {
      counts.lost += step - 1;
      this.#highest = number;
    } else if (number >= this.#first && counts.lost > 0) counts.lost--;
    return true;
  }
}
