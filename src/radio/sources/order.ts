import type { PlaylistEntry } from '../../playlist/model.js';
import type { Supply } from './track-player.js';

function keyOf({ location, cueInSeconds }: PlaylistEntry): string {
  return `${cueInSeconds} ${location}`;
}

function shuffled<T>(items: readonly T[]): T[] {
  return items
    .map((item) => ({ item, place: Math.random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

/** The order of a playlist's entries, round after round. It keeps its place when the list changes. */
export class Order implements Supply {
  readonly #shuffles: boolean;
  readonly #repeats: boolean;
  #round: readonly PlaylistEntry[] = [];
  #index = 0;

  constructor(shuffles: boolean, repeats: boolean) {
    this.#shuffles = shuffles;
    this.#repeats = repeats;
  }

  get size(): number {
    return this.#round.length;
  }

  peek(): PlaylistEntry | undefined {
    if (this.#index === this.size && this.#repeats && this.#shuffles && this.size > 0) this.#shuffleAgain();
    return this.#round[this.#repeats ? this.#index % this.size : this.#index];
  }

  advance(): void {
    this.#index = (this.#index % this.size) + 1;
  }

  isOver(): boolean {
    return !this.#repeats && this.#index === this.size;
  }

  /** The rest of this round. */
  upcoming(): PlaylistEntry[] {
    return this.peek() ? this.#round.slice(this.#index % this.size) : [];
  }

  /** In order, it goes on after the last played entry that is still there. Shuffled, it goes on with the unplayed ones. */
  replace(entries: readonly PlaylistEntry[]): void {
    const played = this.#round.slice(0, this.#index).map(keyOf);
    if (this.#shuffles) {
      const known = new Set(played);
      const past = entries.filter((entry) => known.has(keyOf(entry)));
      this.#round = [...past, ...shuffled(entries.filter((entry) => !known.has(keyOf(entry))))];
      this.#index = past.length;
      return;
    }
    const keys = entries.map(keyOf);
    const present = new Set(keys);
    const last = played.findLast((key) => present.has(key));
    // An entry may stand in the list several times.
    const places = keys.flatMap((key, i) => (key === last ? i : []));
    const times = played.filter((key) => key === last).length;
    this.#round = entries;
    this.#index = last === undefined ? 0 : places[Math.min(times, places.length) - 1] + 1;
  }

  /** No entry comes twice in a row. */
  #shuffleAgain(): void {
    const round = shuffled(this.#round);
    this.#round = round[0] === this.#round.at(-1) ? round.reverse() : round;
    this.#index = 0;
  }
}
