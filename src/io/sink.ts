import { type Bytes, concat } from '../core/bytes.js';

/** Where the bytes of a file go. */
export interface Sink {
  write(bytes: Uint8Array): void | Promise<void>;
  /** Replaces the bytes of the first write with as many or more. A pipe has no such method. */
  rewriteHeader?(header: Uint8Array): void | Promise<void>;
}

export interface Output extends Sink {
  /** Makes the file appear. */
  commit(): Promise<void>;
  /** Does nothing after `commit`. */
  discard(): Promise<void>;
}

export class MemorySink implements Sink {
  readonly #parts: Uint8Array[] = [];

  write(bytes: Uint8Array): void {
    this.#parts.push(bytes);
  }

  rewriteHeader(header: Uint8Array): void {
    this.#parts[0] = header;
  }

  get bytes(): Bytes {
    return concat(this.#parts);
  }
}
