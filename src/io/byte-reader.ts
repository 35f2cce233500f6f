import { CodecError, describe, messageOf } from '../../bindings/error.js';
import { bytesOf } from '../../bindings/typed-arrays.js';
import { checkAttached, concat } from '../core/bytes.js';
import type { Pace } from '../core/pacer.js';
import { Setback, type Task, wait } from '../core/task.js';

/** Bytes that can be read from any offset. */
export interface ByteSource {
  /** The length in bytes. Without it, a seek has to decode its way to the target. */
  readonly size?: number;
  /** Gives up to `length` bytes from `offset` on, and none at the end. */
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
  /** Called once, when reading is over. */
  close?(): void | Promise<void>;
  /** @internal Fetches just these bytes, and may be called several times at once. It gives undefined if it fails. */
  readRange?(offset: number, length: number): Promise<Uint8Array | undefined>;
  /** @internal Whether it has to read all the bytes that it skips. */
  readonly sequential?: boolean;
  /** @internal Whether the bytes come over a network, so that reading all of them takes long. */
  readonly remote?: boolean;
  /** @internal The file's name or path. */
  readonly name?: string;
  /** @internal The file whose path is this one's with `suffix` added, if there is one. */
  companion?(suffix: string): Promise<ByteSource | undefined>;
}

/** Reads start small after a jump, which may be one step of a search, and grow from there. */
const FIRST_READ = 1 << 14;
const LONGEST_READ = 1 << 17;

/** A position in a source, with a buffer. The arrays that it gives are never overwritten. */
export class ByteReader {
  position = 0;
  readonly source: ByteSource;
  readonly #pace: Pace | undefined;
  #buffer: Uint8Array = new Uint8Array(0);
  #bufferStart = 0;
  #readAhead = FIRST_READ;
  #closed = false;

  /** `pace` is called before each read, so that a long search lets other tasks run. */
  constructor(source: ByteSource, pace?: Pace) {
    this.#pace = pace;
    this.source = source;
  }

  get size(): number | undefined {
    return this.source.size;
  }

  get name(): string | undefined {
    return this.source.name;
  }

  *companion(suffix: string): Task<ByteSource | undefined> {
    return yield* wait(this.source.companion?.(suffix));
  }

  /** Whether jumping about is cheap. */
  get seekable(): boolean {
    return this.source.size !== undefined && !this.source.sequential;
  }

  /** The bytes from the position on that need no waiting. */
  get buffered(): Uint8Array {
    const start = this.position - this.#bufferStart;
    return this.#buffer.subarray(start < 0 ? this.#buffer.length : start);
  }

  /** Returns `buffered`, which then holds `count` bytes unless the source ends first. */
  *fill(count: number): Task<Uint8Array> {
    const parts = [this.buffered];
    const start = this.position;
    let length = parts[0].length;
    while (length < count) {
      const continues = start + length === this.#bufferStart + this.#buffer.length && start + length > 0;
      this.#readAhead =
        continues || parts.length > 1 ? Math.min(2 * this.#readAhead, LONGEST_READ) : FIRST_READ;
      const wanted = Math.min(Math.max(count - length, this.#readAhead), 8 * LONGEST_READ);
      const part = yield* this.#fetch(start + length, wanted);
      if (part.length === 0) break;
      length += part.length;
      // A source may use its array again for the next read.
      parts.push(length < count ? new Uint8Array(part) : part);
    }
    if (parts.length === 1) return parts[0];
    this.#buffer = concat(parts);
    this.#bufferStart = start;
    return this.#buffer;
  }

  /** Fewer bytes than `count` mean that the source has ended. */
  *peek(count: number): Task<Uint8Array> {
    return (yield* this.fill(count)).subarray(0, count);
  }

  *read(count: number): Task<Uint8Array> {
    const bytes = yield* this.peek(count);
    this.position += bytes.length;
    return bytes;
  }

  /** `what` is named in the error for a file that ends too soon. */
  *readExactly(count: number, what: string): Task<Uint8Array> {
    const bytes = yield* this.read(count);
    if (bytes.length < count) throw new CodecError('invalid-data', `The file ends inside ${what}.`);
    return bytes;
  }

  /** Lets other tasks run, if the last pause was a while ago. */
  pause(): Task<void> {
    return wait(this.#pace?.());
  }

  *close(): Task<void> {
    if (this.#closed) return;
    this.#closed = true;
    try {
      yield* wait(this.source.close?.());
    } catch {
      // All that was wanted has been read, or another error is on its way.
    }
  }

  *#fetch(offset: number, wanted: number): Task<Uint8Array> {
    const length = Math.min(wanted, (this.size ?? Number.MAX_SAFE_INTEGER) - offset);
    if (length <= 0) return new Uint8Array(0);
    yield* this.pause();
    let result: unknown;
    for (;;) {
      try {
        result = yield* wait(this.source.read(offset, length));
        break;
      } catch (cause) {
        yield new Setback(
          cause instanceof CodecError
            ? cause
            : new CodecError('io', `Reading failed at byte ${offset}: ${messageOf(cause)}`, { cause }),
        );
      }
    }
    const bytes = bytesOf(result);
    if (!bytes)
      throw new CodecError(
        'invalid-argument',
        `A source must give a Uint8Array, but gave ${describe(result)}.`,
      );
    return bytes.subarray(0, length);
  }
}

export function memorySource(bytes: Uint8Array): ByteSource {
  const size = bytes.length;
  return {
    size,
    read(offset, length) {
      checkAttached(bytes, size);
      return bytes.subarray(offset, offset + length);
    },
  };
}
