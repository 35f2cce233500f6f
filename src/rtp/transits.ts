// The estimate of the sender's clock, and of the network's jitter.
//
// A packet's transit time is its arrival less its media time, so it includes the offset between the two clocks. The
// estimate is the band in which the last packets' transit times lie. Trouble that recurs widens the band for as long
// as it is in the window. A single upset, such as a stall or a change of route, is left out a second after it ends.

/** The packets whose transit times count. */
const WINDOW = 512;
/** The share of packets that are waited for. */
const IN_TIME = 0.99;
/** While no more than this many packets count, the spread is taken to be at least so large. */
const SETTLING = { packets: 32, spreadMs: 30 };
/** The packets of this last time, and at least so many, show what the network is like at present. */
const RECENT = { ms: 1000, packets: 8 };
/** An older packet that lies further than this outside the recent ones' band is unusual. */
const TOLERANCE_MS = 20;
/** The band is worked out again after this time, or as soon as a packet lies outside it. */
const UPDATE_MS = 320;
/** An upset recurs if there was one within this time before it, with at least this share of its weight. */
const RECURRING = { ms: 30_000, share: 1 / 4 };

/** A run of unusually late packets, by their indices. Its weight is the sum of what they were late by. */
interface Upset {
  first: number;
  last: number;
  weight: number;
}

export class Transits {
  /** As in RFC 3550. */
  jitterMs = 0;
  /** The transit time of the fastest packets, the median, and one that few exceed. */
  earliestMs = 0;
  usualMs = 0;
  latestMs = 0;
  /** The shortest one in the whole window, even if no packet is as fast at present. */
  shortestMs = 0;
  readonly #transits = new Float64Array(WINDOW);
  readonly #arrivals = new Float64Array(WINDOW);
  readonly #sorted = new Float64Array(WINDOW);
  #count = 0;
  /** No packet before this one is recent, as the stream had stalled. */
  #resumedAt = 0;
  #updatedMs = 0;
  /** The last upset that matters, when it ended, and the weight of the one before it. */
  #upset: Upset = { first: 0, last: -1, weight: 0 };
  #upsetMs = Number.NEGATIVE_INFINITY;
  #weightBefore = 0;

  /** The upper edge of the band if it were symmetric. Unlike `latestMs`, a few late packets do not move it. */
  get usualLatestMs(): number {
    return 2 * this.usualMs - this.earliestMs;
  }

  /** `endsStall` says that the stream stood still before this packet, so that the band has to move to it at once. */
  add(transitMs: number, nowMs: number, endsStall: boolean): void {
    const index = this.#count++;
    if (index > 0) this.jitterMs += (Math.abs(transitMs - this.#at(index - 1)) - this.jitterMs) / 16;
    this.#transits[index % WINDOW] = transitMs;
    this.#arrivals[index % WINDOW] = nowMs;
    if (endsStall) this.#resumedAt = index;
    // A drifting clock takes every packet a little outside the band.
    const isInside = transitMs > this.earliestMs - 1 && transitMs < this.latestMs + 1;
    if (!isInside || index < SETTLING.packets || nowMs - this.#updatedMs >= UPDATE_MS) this.#update(nowMs);
  }

  #at(index: number): number {
    return this.#transits[index % WINDOW];
  }

  #update(nowMs: number): void {
    const end = this.#count;
    const start = Math.max(end - WINDOW, 0);
    let [recent, low, high] = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let i = end - 1; i >= Math.max(start, this.#resumedAt); i--, recent++) {
      if (recent >= RECENT.packets && nowMs - this.#arrivals[i % WINDOW] > RECENT.ms) break;
      low = Math.min(low, this.#at(i));
      high = Math.max(high, this.#at(i));
    }
    // A few packets show less than the whole band.
    const tolerance = TOLERANCE_MS + (2 * (high - low)) / Math.max(recent, RECENT.packets);
    this.#findUpsets(start, high + tolerance, recent);
    const { first, last, weight } = this.#upset;
    const recurs = this.#weightBefore >= RECURRING.share * weight;
    let [count, shortestMs] = [0, low];
    for (let i = start; i < end; i++) {
      const transitMs = this.#at(i);
      shortestMs = Math.min(shortestMs, transitMs);
      if ((recurs || i < first || i > last) && transitMs >= low - tolerance)
        this.#sorted[count++] = transitMs;
    }
    this.shortestMs = shortestMs;
    const sorted = this.#sorted.subarray(0, count).sort();
    // One packet alone may have a wrong timestamp, so it moves neither edge.
    const spared = Number(count > RECENT.packets);
    this.earliestMs = sorted[spared];
    this.usualMs = sorted[count >> 1];
    this.latestMs = Math.max(
      sorted[Math.min(Math.floor(IN_TIME * count), count - 1 - spared)],
      this.earliestMs + (end <= SETTLING.packets ? SETTLING.spreadMs : 0),
      // With long packets, the share that is not waited for would be a long silence.
      Math.min(this.#at(end - 1), this.#at(Math.max(end - 2, 0))),
    );
    this.#updatedMs = nowMs;
  }

  /** Looks for packets above `limitMs`. An upset ends with more than `calm` others in a row. */
  #findUpsets(start: number, limitMs: number, calm: number): void {
    let upset: Upset | undefined;
    for (let i = start; i < this.#count; i++) {
      const excessMs = this.#at(i) - limitMs;
      if (excessMs <= 0) continue;
      if (upset && i - upset.last > calm) {
        this.#note(upset);
        upset = undefined;
      }
      upset ??= { first: i, last: i, weight: 0 };
      upset.last = i;
      upset.weight += excessMs;
    }
    if (upset) this.#note(upset);
  }

  /** An upset is found again in each update, and may have grown. A much smaller one after it does not replace it. */
  #note(upset: Upset): void {
    const known = this.#upset;
    if (upset.last < known.last) return;
    const endedMs = this.#arrivals[upset.last % WINDOW];
    if (upset.first <= known.last) {
      upset.first = Math.min(upset.first, known.first);
      upset.weight = Math.max(upset.weight, known.weight);
    } else {
      const weightBefore = endedMs - this.#upsetMs < RECURRING.ms ? known.weight : 0;
      if (upset.weight < RECURRING.share * weightBefore) return;
      this.#weightBefore = weightBefore;
    }
    [this.#upset, this.#upsetMs] = [upset, endedMs];
  }
}
