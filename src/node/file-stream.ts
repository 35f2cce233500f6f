// Files for the C names, which cannot wait.

import { closeSync, fstatSync, openSync, readSync, renameSync, rmSync, writeSync } from 'node:fs';
import type { CallbackStream } from '../compat/callbacks.js';
import { planOutput } from './output.js';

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

export interface FileWriter {
  /** Both return whether they worked. */
  write(bytes: Uint8Array): boolean;
  close(): boolean;
}

/** The file appears when it is closed, unless a write has failed. Null if it cannot be made. */
export function fileWriter(target: string | URL): FileWriter | null {
  return orElse<FileWriter | null>(null, () => {
    const { path, move, mode } = planOutput(target);
    const descriptor = openSync(move?.from ?? path, move ? 'wx' : 'w', mode);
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
          closeSync(descriptor);
          if (move && good) renameSync(move.from, move.to);
          return good;
        });
        if (move && !good) rmSync(move.from, { force: true });
        return good;
      },
    };
  });
}
