import { checkBytes, checkInteger } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchFrameOptions, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { type Bytes, concat } from '../../core/bytes.js';
import { checkGranule } from '../../core/granule.js';
import { encodeOggPage } from './page.js';

export interface OggStreamOptions {
  /** Each stream of a file needs its own. A random one by default. */
  readonly serial?: number;
  /** A page is ended once it holds this much. 4096 by default. */
  readonly pageBytes?: number;
}

export function randomSerial(): number {
  return Math.floor(Math.random() * 2 ** 31);
}

/**
 * Turns the packets of one stream into pages. To multiplex, write the first page of each stream, and then
 * their other pages in the order of their times. To chain, write one stream after another.
 */
export class OggStreamWriter {
  readonly serial: number;
  readonly #pageBytes: number;
  #lacing: number[] = [];
  /** The body of the page in progress is the first `#bytes` of this. */
  #body = new Uint8Array(0);
  #bytes = 0;
  #granule: number | bigint = -1;
  /** @internal The number of the next page. */
  sequence = 0;
  #continued = false;
  #ended = false;

  constructor(options: OggStreamOptions = {}) {
    options = watchOptions(options, ['serial', 'pageBytes']);
    this.serial = checkInteger('serial', options.serial ?? randomSerial(), 0, 2 ** 32 - 1);
    this.#pageBytes = checkInteger('pageBytes', options.pageBytes ?? 4096, 1, 2 ** 16);
    warnOfUnread(options);
  }

  /**
   * Returns the pages that are complete. `granule` is the position after the packet. The first packet gets a
   * page of its own, and with `last` the stream ends.
   */
  write(
    data: BytesLike,
    granule: number | bigint,
    options?: { readonly last?: boolean },
  ): Uint8Array<ArrayBuffer>[] {
    if (this.#ended)
      throw new CodecError(
        'invalid-argument',
        'This Ogg stream has ended. Make a new one for the next link.',
      );
    if (!Number.isSafeInteger(granule)) checkGranule(granule);
    const packet = checkBytes('The packet', data);
    const segments = Math.floor(packet.length / 255) + 1;
    // A packet is split only if no page could hold it.
    const pages = this.#lacing.length + segments > 255 ? this.flush() : [];
    let at = 0;
    for (; packet.length - at >= 255 * 255; at += 255 * 255) {
      this.#lacing = new Array<number>(255).fill(255);
      this.#append(packet.subarray(at, at + 255 * 255));
      pages.push(...this.flush());
    }
    this.#append(at > 0 ? packet.subarray(at) : packet);
    for (let left = packet.length - at; left >= 0; left -= 255) this.#lacing.push(Math.min(left, 255));
    this.#granule = granule;
    const watched = watchFrameOptions(OggStreamWriter, options);
    this.#ended = watched?.last === true;
    if (watched !== options) warnOfUnread(watched as object);
    return this.#ended || this.sequence === 0 || this.#bytes >= this.#pageBytes
      ? [...pages, ...this.flush()]
      : pages;
  }

  /** Ends the page in progress, if there is one. */
  flush(): Uint8Array<ArrayBuffer>[] {
    return this.#lacing.length === 0 ? [] : this.#endPage();
  }

  /** @internal Ends the stream after its last packet. If that has left already, the last page is empty. */
  end(granule: number): Uint8Array<ArrayBuffer>[] {
    [this.#granule, this.#ended] = [granule, true];
    return this.#endPage();
  }

  #append(bytes: Uint8Array): void {
    const end = this.#bytes + bytes.length;
    if (end > this.#body.length) this.#body = concat([this.#body, new Uint8Array(end)]);
    this.#body.set(bytes, this.#bytes);
    this.#bytes = end;
  }

  #endPage(): Bytes[] {
    const page: Bytes = encodeOggPage({
      serial: this.serial,
      sequence: this.sequence >>> 0,
      granule: BigInt(this.#granule),
      continued: this.#continued,
      first: this.sequence === 0,
      last: this.#ended,
      lacing: Uint8Array.from(this.#lacing),
      body: this.#body.subarray(0, this.#bytes),
    });
    this.#continued = this.#lacing.at(-1) === 255;
    [this.#lacing, this.#bytes, this.#granule] = [[], 0, -1];
    this.sequence++;
    return [page];
  }
}
