import { CodecError } from '../../../bindings/error.js';
import { type Block, BlockQueue } from '../blocks.js';

/** What a maker of blocks is given. */
export interface Fetching {
  readonly signal: AbortSignal;
  /** Tells that data has come, though there is no block yet. */
  onData(): void;
}

export const STALL_SECONDS = 10;

/** Makes blocks in the background, up to a limit, so that the station never waits for a disk or a server. */
export class Prefetch {
  readonly queue: BlockQueue = new BlockQueue();
  /** No more will be added. */
  isDone = false;
  error: unknown;
  /** Settles when all that it opened is closed. */
  readonly closed: Promise<void>;
  readonly #limit: number;
  readonly #stopper = new AbortController();
  #onChange: (() => void) | undefined;
  #onRoom: (() => void) | undefined;

  constructor(limit: number, make: (fetching: Fetching) => AsyncIterable<Block>) {
    this.#limit = limit;
    this.closed = this.#fill(make);
  }

  /** To be called after taking from the queue. */
  refill(): void {
    if (this.queue.length < this.#limit / 2) this.#onRoom?.();
  }

  /** Waits until there are `count` samples or it is done, but not beyond `deadline` on `performance.now()`. */
  async has(count: number, deadline: number): Promise<boolean> {
    while (!this.isDone && this.queue.length < count) {
      const patience = deadline - performance.now();
      if (patience <= 0) return false;
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.#onChange = resolve;
        if (patience < Infinity) timer = setTimeout(resolve, patience);
      });
      clearTimeout(timer);
    }
    return true;
  }

  close(error?: unknown): void {
    if (!this.isDone) this.error = error;
    this.isDone = true;
    this.#stopper.abort();
    this.#onRoom?.();
    this.#onChange?.();
  }

  async #fill(make: (fetching: Fetching) => AsyncIterable<Block>): Promise<void> {
    const watchdog = setTimeout(() => {
      if (!this.#onRoom) this.close(new CodecError('io', `No audio came for ${STALL_SECONDS} seconds.`));
    }, 1000 * STALL_SECONDS);
    try {
      for await (const block of make({ signal: this.#stopper.signal, onData: () => watchdog.refresh() })) {
        if (this.isDone) break;
        this.queue.push(block);
        this.#onChange?.();
        if (this.queue.length >= this.#limit) {
          await new Promise<void>((resolve) => {
            this.#onRoom = resolve;
          });
          this.#onRoom = undefined;
        }
        watchdog.refresh();
      }
      this.close();
    } catch (error) {
      this.close(error);
    } finally {
      clearTimeout(watchdog);
    }
  }
}
