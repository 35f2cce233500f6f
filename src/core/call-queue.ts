import { CodecError } from '../../bindings/error.js';
import { run, type Task } from './task.js';

export const CLOSED = 'This reader has been closed. Open the file again.';

/** Runs the calls of an open file one after another, until it is closed or its signal is aborted. */
export class CallQueue {
  readonly #refusal: string;
  readonly #signal: AbortSignal | undefined;
  readonly #onAbort: () => void;
  #last: Promise<unknown> = Promise.resolve();
  #closed = false;

  /** `refusal` is the message for a call that comes too late. */
  constructor(refusal: string, signal: AbortSignal | undefined, onAbort: () => void) {
    this.#refusal = refusal;
    this.#signal = signal;
    this.#onAbort = onAbort;
    signal?.addEventListener('abort', onAbort);
  }

  add<T>(start: () => Task<T>): Promise<T> {
    const result = this.#last.then(() => {
      this.#signal?.throwIfAborted();
      if (this.#closed) throw new CodecError('disposed', this.#refusal);
      return run(start(), this.#signal);
    });
    this.#last = result.catch(() => {});
    return result;
  }

  /** `free` runs after the call in progress. Returns its end, or nothing if the queue was closed already. */
  close(free: () => unknown): Promise<unknown> | undefined {
    if (this.#closed) return undefined;
    this.#closed = true;
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.#last = this.#last.then(free);
    return this.#last;
  }
}
