import type { Readable } from 'node:stream';

/** 16-bit samples that come from a pipe or a device, and are taken at a pace of the reader's own. */
export class PcmQueue {
  ended = false;
  readonly #stream: Readable;
  readonly #limit: number;
  #bytes: Buffer = Buffer.alloc(0);

  /** Beyond `limit` samples, a live source loses its oldest ones, in whole `frame`s. Another is held back. */
  constructor(stream: Readable, limit: number, frame: number, isLive: boolean) {
    this.#stream = stream;
    this.#limit = limit;
    stream.on('data', (chunk: Buffer) => {
      this.#bytes = Buffer.concat([this.#bytes, chunk]);
      if (this.length <= limit) return;
      if (isLive)
        this.#bytes = this.#bytes.subarray(2 * frame * Math.ceil((this.length - limit / 2) / frame));
      else stream.pause();
    });
    for (const event of ['end', 'error', 'close'])
      stream.on(event, () => {
        this.ended = true;
      });
  }

  get length(): number {
    return this.#bytes.length >> 1;
  }

  /** Fills `target`, or takes nothing and returns false. After the end, the last samples are followed by silence. */
  take(target: Int16Array): boolean {
    if (this.length < (this.ended ? 1 : target.length)) return false;
    const count = Math.min(this.length, target.length);
    this.#bytes.copy(new Uint8Array(target.fill(0).buffer, target.byteOffset), 0, 0, 2 * count);
    this.#bytes = this.#bytes.subarray(2 * count);
    if (this.length < this.#limit) this.#stream.resume();
    return true;
  }
}
