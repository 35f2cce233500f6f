// Reading code is written once, as generators. A task pauses only where a source gives a promise, so the
// same parser serves a network stream and, at full speed and synchronously, bytes in memory.

import { CodecError } from '../../bindings/error.js';

export type Task<T> = Generator<PromiseLike<unknown>, T, unknown>;

function isPromise<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as Partial<PromiseLike<T>> | undefined)?.then === 'function';
}

/** A task's `await`. */
export function* wait<T>(value: T | PromiseLike<T>): Task<T> {
  return isPromise(value) ? ((yield value) as T) : value;
}

/** An abort is thrown into the task where it waits, and the task can then still wait while it cleans up. */
export async function run<T>(task: Task<T>, signal?: AbortSignal): Promise<T> {
  let interrupt = () => {};
  const onAbort = () => interrupt();
  let interrupted = false;
  const abortable = (promise: PromiseLike<unknown>) =>
    new Promise((resolve, reject) => {
      interrupt = () => {
        interrupted = true;
        reject(signal?.reason);
      };
      promise.then(resolve, reject);
      if (signal?.aborted) interrupt();
    });
  signal?.addEventListener('abort', onAbort);
  try {
    let step = task.next();
    while (!step.done) {
      step = await (signal && !interrupted ? abortable(step.value) : step.value).then(
        (value) => task.next(value),
        (error) => task.throw(error),
      );
    }
    // The task may have been cleaning up already, and so have passed over the abort.
    if (interrupted) signal?.throwIfAborted();
    return step.value;
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}

export function runSync<T>(task: Task<T>): T {
  let step = task.next();
  while (!step.done) {
    step.value.then(undefined, () => {});
    step = task.throw(
      step.value instanceof Setback
        ? step.value.error
        : new CodecError('invalid-argument', 'This function cannot wait for a source that gives promises.'),
    );
  }
  return step.value;
}

/** What a task waits for when a read has failed. If the task is resumed and not thrown into, it reads again. */
export class Setback implements PromiseLike<never> {
  readonly error: unknown;

  constructor(error: unknown) {
    this.error = error;
  }

  // biome-ignore lint/suspicious/noThenProperty: A runner that does not know setbacks has to see a rejected promise.
  then<Good, Bad>(
    onGood?: ((value: never) => Good | PromiseLike<Good>) | null,
    onBad?: ((error: unknown) => Bad | PromiseLike<Bad>) | null,
  ): Promise<Good | Bad> {
    return Promise.reject<never>(this.error).then(onGood, onBad);
  }
}

/**
 * Runs tasks of one kind so that a failed read loses nothing. The task stays suspended where it was, the call
 * fails, and the next call takes that task up in place of a new one.
 */
export class Resumable<T> {
  #suspended: Task<T> | undefined;

  *run(start: () => Task<T>): Task<T> {
    const task = this.#suspended ?? start();
    this.#suspended = undefined;
    for (let step = task.next(); ; ) {
      if (step.done) return step.value;
      if (step.value instanceof Setback) {
        this.#suspended = task;
        throw step.value.error;
      }
      let value: unknown;
      try {
        value = yield step.value;
      } catch (error) {
        step = task.throw(error);
        continue;
      }
      step = task.next(value);
    }
  }

  /** Gives up the suspended task, if there is one. */
  clear(): void {
    this.#suspended = undefined;
  }
}
