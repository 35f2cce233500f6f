// Ogg pages (RFC 3533), in both directions.

import { checkByteArray, checkBytes, checkInteger } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { scanPages, sealPage } from '../../../bindings/ogg.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { type Bytes, concat, viewOf } from '../../core/bytes.js';
import { checkGranule } from '../../core/granule.js';

export interface OggPage {
  readonly serial: number;
  readonly sequence: number;
  /** The position after the last packet that ends on this page, in the codec's units. -1n if none does. */
  readonly granule: bigint;
  /** Whether it starts with the rest of a packet, and whether it starts or ends its stream. */
  readonly continued: boolean;
  readonly first: boolean;
  readonly last: boolean;
  /** The sizes of the segments of the body. One below 255 ends a packet. */
  readonly lacing: Uint8Array;
  readonly body: Uint8Array;
}

/** A page that was read. */
export interface FoundOggPage extends OggPage {
  /** Where it starts and ends in the input. */
  readonly offset: number;
  readonly end: number;
}

const HEADER_BYTES = 27;
/** Longer chunks are scanned in pieces of this size, which bounds the wasm memory. */
const PIECE_BYTES = 1 << 18;

export function encodeOggPage(page: OggPage): Uint8Array<ArrayBuffer> {
  const { serial, sequence, granule, continued, first, last, lacing, body } = page ?? {};
  checkInteger('The length of lacing', checkByteArray('lacing', lacing).length, 0, 255);
  const size = lacing.reduce((sum, segment) => sum + segment, 0);
  if (checkByteArray('body', body).length !== size)
    throw wrongArgument('body', `of the ${size} bytes that lacing adds up to`, body);
  const bytes: Bytes = concat([new Uint8Array(HEADER_BYTES), lacing, body]);
  const view = viewOf(bytes);
  view.setUint32(0, 0x4f676753);
  bytes[5] = (continued ? 1 : 0) | (first ? 2 : 0) | (last ? 4 : 0);
  view.setBigInt64(6, checkGranule(granule), true);
  view.setUint32(14, checkInteger('serial', serial, 0, 2 ** 32 - 1), true);
  view.setUint32(18, checkInteger('sequence', sequence, 0, 2 ** 32 - 1), true);
  bytes[26] = lacing.length;
  sealPage(bytes);
  return bytes;
}

/** Finds pages in bytes that arrive in chunks. Junk and pages with a wrong checksum are skipped. */
export class OggPageReader {
  /** The bytes so far that belong to no page. */
  skippedBytes = 0;
  #parts: Uint8Array[] = [];
  #length = 0;
  #needed = HEADER_BYTES;
  #offset: number;

  /** `offset` is that of the first byte, from which the pages' offsets count. */
  constructor(offset = 0) {
    this.#offset = checkInteger('offset', offset, 0, Number.MAX_SAFE_INTEGER);
  }

  /** Returns the pages that the chunk completes. They do not alias it. */
  push(chunk: BytesLike): FoundOggPage[] {
    const bytes = checkBytes('The chunk', chunk);
    const pages: FoundOggPage[] = [];
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = bytes.subarray(at, at + PIECE_BYTES);
      this.#length += piece.length;
      const enough = this.#length >= this.#needed;
      this.#parts.push(enough ? piece : new Uint8Array(piece));
      if (enough) this.#scan(false, pages);
    }
    return pages;
  }

  /** Ends the input. Returns the pages that lay inside what looked like the start of a longer one. */
  flush(): FoundOggPage[] {
    return this.#scan(true, []);
  }

  #scan(final: boolean, pages: FoundOggPage[]): FoundOggPage[] {
    const bytes = concat(this.#parts);
    const view = viewOf(bytes);
    const found = scanPages(bytes, final);
    const rest = found[found.length - 2];
    this.skippedBytes += rest;
    for (let i = 0; i < found.length - 2; i += 2) {
      const start = found[i];
      const bodyStart = start + HEADER_BYTES + bytes[start + 26];
      const flags = bytes[start + 5];
      this.skippedBytes -= found[i + 1] - start;
      pages.push({
        serial: view.getUint32(start + 14, true),
        sequence: view.getUint32(start + 18, true),
        granule: view.getBigInt64(start + 6, true),
        continued: (flags & 1) !== 0,
        first: (flags & 2) !== 0,
        last: (flags & 4) !== 0,
        lacing: bytes.subarray(start + HEADER_BYTES, bodyStart),
        body: bytes.subarray(bodyStart, found[i + 1]),
        offset: this.#offset + start,
        end: this.#offset + found[i + 1],
      });
    }
    this.#parts = [bytes.subarray(rest)];
    this.#length = bytes.length - rest;
    this.#needed = found[found.length - 1] - rest;
    this.#offset += rest;
    return pages;
  }
}
