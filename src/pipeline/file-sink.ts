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
  readonly #expected: number | undefined;
  #header: Uint8Array | undefined;

  /** `expected` is the length that the file is going to have, if that is known. */
  constructor(file: FileHeader, sink: Sink, expected: number | undefined) {
    [this.#file, this.#sink, this.#expected] = [file, sink, expected];
    this.#target = headerComesLast(file, expected) && !sink.rewriteHeader ? new MemorySink() : sink;
    if (!file.needsPacket) this.#header = file.header(expected, !this.isLive);
  }

  /** Whether bytes leave for good as they are written. */
  get isLive(): boolean {
    return !this.#target.rewriteHeader;
  }

  start(): Task<void> {
    return wait(this.#header && this.#target.write(this.#header));
  }

  *write(parts: readonly Uint8Array[]): Task<void> {
    if (parts.length === 0) return;
    yield* this.#writeLateHeader();
    yield* wait(this.#target.write(concat(parts)));
  }

  *finish(length: number): Task<void> {
    const target = this.#target;
    yield* this.#writeLateHeader();
    const header = this.isLive ? undefined : this.#file.header(length, true);
    if (header && header !== this.#header) yield* wait(target.rewriteHeader?.(header));
    if (target !== this.#sink) yield* wait(this.#sink.write((target as MemorySink).bytes));
  }

  /** Writes a header that has waited for the first packet. */
  *#writeLateHeader(): Task<void> {
    if (this.#header) return;
    this.#header = this.#file.header(this.#expected, !this.isLive);
    yield* this.start();
  }
}
