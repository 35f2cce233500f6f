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

export async function run<T>(task: Task<T>): Promise<T> {
  let step = task.next();
  while (!step.done) {
    step = await step.value.then(
      (value) => task.next(value),
      (error) => task.throw(error),
    );
  }
  return step.value;
}

export function runSync<T>(task: Task<T>): T {
  let step = task.next();
  while (!step.done) {
    step.value.then(undefined, () => {});
    step = task.throw(
      new CodecError('invalid-argument', 'This function cannot wait for a source that gives promises.'),
    );
  }
  return step.value;
}
