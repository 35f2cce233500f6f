import { createPacer } from '../core/pacer.js';
import { run, wait } from '../core/task.js';

/** What a recorder or a player holds. All of it is let go at the end, whenever and for whatever reason that comes. */
export class Session {
  readonly #signal: AbortSignal | undefined;
  readonly #releases: ((reason: unknown) => unknown)[] = [];
  readonly #abort = () => this.end(this.#signal?.reason);
  #ended: { reason: unknown; done: Promise<unknown> } | undefined;

  constructor(signal: AbortSignal | undefined) {
    createPacer({ signal });
    this.#signal = signal;
    signal?.addEventListener('abort', this.#abort);
  }

  /** Ends the session if its set-up fails. */
  async start<T>(setUp: () => Promise<T>): Promise<T> {
    try {
      return await run(wait(setUp()), this.#signal);
    } catch (error) {
      await this.end(error);
      throw this.#ended?.reason;
    }
  }

  /** What arrives after the end, such as a microphone whose question was open, is let go at once. */
  own<T>(thing: T, release: (thing: T, reason: unknown) => unknown): T {
    if (!this.#ended) {
      this.#releases.push((reason) => release(thing, reason));
      return thing;
    }
    release(thing, this.#ended.reason);
    throw this.#ended.reason;
  }

  /** What a callback of the user's throws is shown as uncaught, and harms nothing here. */
  notify<Args extends unknown[]>(callback: ((...args: Args) => void) | undefined, ...args: Args): void {
    try {
      callback?.(...args);
    } catch (error) {
      reportError(error);
    }
  }

  readonly end = async (reason: unknown): Promise<void> => {
    this.#signal?.removeEventListener('abort', this.#abort);
    this.#ended ??= {
      reason,
      done: Promise.allSettled(this.#releases.splice(0).map(async (release) => release(reason))),
    };
    await this.#ended.done;
  };

  checkOpen(): void {
    if (this.#ended) throw this.#ended.reason;
  }
}
