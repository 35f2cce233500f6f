// Takes the bytes of one file to a sink, and sees to a header that can be right only at the end.

import { concat } from '../core/bytes.js';
import type { FileHeader } from '../core/muxer.js';
import { type Task, wait } from '../core/task.js';
import { MemorySink, type Sink } from '../io/sink.js';

export function headerComesLast({ needsLength, needsEnd }: FileHeader, length: number | undefined): boolean {
  return Boolean(needsEnd || (needsLength && length === undefined));
}

export class FileSink {
  readonly #file: FileHeader;
  readonly #sink: Sink;
  /** This is memory where a stream has to wait for the header. */
  readonly #target: Sink;
  readonly #header: Uint8Array;

  /** `expected` is the length that the file is going to have, if that is known. */
  constructor(file: FileHeader, sink: Sink, expected: number | undefined) {
    [this.#file, this.#sink] = [file, sink];
    this.#target = headerComesLast(file, expected) && !sink.rewriteHeader ? new MemorySink() : sink;
    this.#header = file.header(expected, !this.isLive);
  }

  /** Whether bytes leave for good as they are written. */
  get isLive(): boolean {
    return !this.#target.rewriteHeader;
  }

  start(): Task<void> {
    return wait(this.#target.write(this.#header));
  }

  write(parts: readonly Uint8Array[]): Task<void> {
    return wait(parts.length > 0 ? this.#target.write(concat(parts)) : undefined);
  }

  *finish(length: number): Task<void> {
    const target = this.#target;
    const header = this.isLive ? this.#header : this.#file.header(length, true);
    if (header !== this.#header) yield* wait(target.rewriteHeader?.(header));
    if (target !== this.#sink) yield* wait(this.#sink.write((target as MemorySink).bytes));
  }
}
