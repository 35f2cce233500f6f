// What makes a long call a good neighbour: it reports, can be aborted, and lets other tasks run.

import { wrongArgument } from '../../bindings/error.js';

export interface Progress {
  /** Of audio. The total is unknown in a stream that does not state it. */
  readonly doneSeconds: number;
  readonly totalSeconds: number | undefined;
}

export interface Abortable {
  /** Ends the work, also while it waits for its source. The call then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface LongCallOptions extends Abortable {
  readonly onProgress?: (progress: Progress) => void;
}

/** Called after each piece of work, which goes on when the result has settled. */
export type Pace = (progress?: Progress) => void | Promise<void>;

const SLICE_MS = 8;

/** A timer would be slowed to 4 ms, and in a hidden tab to a second. A worklet has neither way. */
function nextTask(): Promise<void> | undefined {
  if (typeof setImmediate === 'function') return new Promise((resolve) => setImmediate(resolve));
  if (typeof MessageChannel !== 'function') return undefined;
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

export function checkCallback(name: string, callback: unknown): void {
  if (callback !== undefined && typeof callback !== 'function')
    throw wrongArgument(name, 'a function', callback);
}

export function createPacer({ signal, onProgress }: LongCallOptions): Pace {
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function')
    throw wrongArgument(
      'signal',
      `an AbortSignal${typeof signal === 'string' ? " (for files, Opus's setting is signalType)" : ''}`,
      signal,
    );
  checkCallback('onProgress', onProgress);
  signal?.throwIfAborted();
  let sliceStart = Date.now();
  return (progress) => {
    if (progress) onProgress?.(progress);
    signal?.throwIfAborted();
    if (Math.abs(Date.now() - sliceStart) < SLICE_MS) return undefined;
    return nextTask()?.then(() => {
      sliceStart = Date.now();
    });
  };
}
