// Files for the C names, which cannot wait.

import { closeSync, fstatSync, openSync, readSync, renameSync, rmSync, writeSync } from 'node:fs';
import type { CallbackStream } from '../compat/callbacks.js';
import { type Move, planOutput, renameWaitMs } from './output-plan.js';
import { unfinished } from './unfinished.js';

export function orElse<T>(failure: T, action: () => T): T {
  try {
    return action();
  } catch {
    return failure;
  }
}

/** Null if the file cannot be opened. A descriptor is read from its start, and closed with the stream. */
export function fileStream(file: string | URL | number): CallbackStream | null {
  return orElse<CallbackStream | null>(null, () => {
    let descriptor = typeof file === 'number' ? file : openSync(file, 'r');
    const seekable = fstatSync(descriptor).isFile();
    return {
      position: 0,
      size: () => (seekable ? orElse(undefined, () => fstatSync(descriptor).size) : undefined),
      readAt: (buffer, position) =>
        orElse(-1, () => readSync(descriptor, buffer, 0, buffer.length, seekable ? position : null)),
      close: () =>
        orElse(-1, () => {
          closeSync(descriptor);
          descriptor = -1;
          return 0;
        }),
    };
  });
}

function moveFileSync({ from, to }: Move): void {
  for (let failures = 0; ; failures++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, renameWaitMs(error, failures));
    }
  }
}

export interface FileWriter {
  /** Both return whether they worked. */
  write(bytes: Uint8Array): boolean;
  close(): boolean;
}

/** The file appears when it is closed, unless a write has failed. Null if it cannot be made. */
export function fileWriter(target: string | URL): FileWriter | null {
  return orElse<FileWriter | null>(null, () => {
    const { path, move, mode, descriptor: inherited } = planOutput(target);
    const descriptor = inherited ?? openSync(move?.from ?? path, move ? 'wx' : 'w', mode);
    if (move) unfinished.add(move.from);
    let good = true;
    return {
      write(bytes) {
        good &&= orElse(false, () => {
          for (let at = 0; at < bytes.length; ) at += writeSync(descriptor, bytes, at);
          return true;
        });
        return good;
      },
      close() {
        good = orElse(false, () => {
          if (inherited === undefined) closeSync(descriptor);
          if (move && good) moveFileSync(move);
          return good;
        });
        if (move && unfinished.delete(move.from) && !good) rmSync(move.from, { force: true });
        return good;
      },
    };
  });
}
