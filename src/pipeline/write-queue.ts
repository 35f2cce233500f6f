// Runs the steps of a writer one after another. After a failure the file is given up, and every later call reports it.

import { CodecError } from '../../bindings/error.js';
import { run, type Task, wait } from '../core/task.js';
import type { Destination } from '../io/target.js';

export class WriteQueue {
  readonly #destination: Destination;
  readonly #signal: AbortSignal | undefined;
  readonly #free: () => void;
  readonly #onAbort = () => void this.abort();
  #last: Promise<void> = Promise.resolve();
  #closed = false;

  /** `free` is called once, when the last step is over. */
  constructor(destination: Destination, signal: AbortSignal | undefined, free: () => void) {
    [this.#destination, this.#signal, this.#free] = [destination, signal, free];
    signal?.addEventListener('abort', this.#onAbort);
  }

  checkOpen(): void {
    this.#signal?.throwIfAborted();
    if (this.#closed) throw new CodecError('disposed', 'This writer has ended. Make a new one.');
  }

  add(step: () => Task<void>): Promise<void> {
    this.#last = this.#last.then(async () => {
      try {
        this.#signal?.throwIfAborted();
        await run(step(), this.#signal);
      } catch (error) {
        await this.#destination.discard();
        throw error;
      }
    });
    this.#last.catch(() => {});
    return this.#last;
  }

  /** Runs a last step and makes the file appear. Returns its bytes, if it is kept in memory. */
  async end(step: () => Task<void>): Promise<Uint8Array<ArrayBuffer>> {
    this.add(step);
    this.add(() => wait(this.#destination.commit()));
    await this.#close();
    return this.#destination.bytes ?? new Uint8Array(0);
  }

  async abort(): Promise<void> {
    if (this.#closed) return this.#last.catch(() => {});
    await this.#close().catch(() => {});
    await this.#destination.discard();
  }

  #close(): Promise<void> {
    this.#closed = true;
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.#last = this.#last.finally(this.#free);
    return this.#last;
  }
}
