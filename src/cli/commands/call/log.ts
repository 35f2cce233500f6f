import { appendFileSync, closeSync, fstatSync, mkdirSync, openSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { ioError } from '../../../node/io-error.js';
import { printable } from '../../terminal.js';

const MAX_BYTES = 2 ** 20;

/** Lines with their times. A full file gets ".old" added to its name, and a new one starts. */
export class Log {
  readonly #path: string;
  #file: number | undefined;

  constructor(path: string) {
    this.#path = path;
    try {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      this.#file = openSync(path, 'a', 0o600);
    } catch (cause) {
      throw ioError(`write ${path}`, cause);
    }
  }

  /** A log that fails must not end the call, so it only ends itself. Returns whether it goes on. */
  write(text: string): boolean {
    try {
      if (this.#file === undefined) return true;
      appendFileSync(this.#file, `${new Date().toISOString()} ${printable(text)}\n`);
      if (fstatSync(this.#file).size < MAX_BYTES) return true;
      closeSync(this.#file);
      renameSync(this.#path, `${this.#path}.old`);
      this.#file = openSync(this.#path, 'a', 0o600);
      return true;
    } catch {
      this.#file = undefined;
      return false;
    }
  }
}
