import { checkInteger } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { packetSamples } from '../../../bindings/opus/packet.js';
import type { Bytes } from '../bytes.js';
import type { Comments } from '../comments.js';
import { type OpusHeader, writeOpusHead, writeOpusTags } from '../opus-head.js';
import { OggStreamWriter } from './stream-writer.js';

export const VENDOR = 'libopus 1.5.2, Timbrel';

export interface PagingOptions {
  /** A random one by default. */
  readonly serial?: number;
  /** The most audio that a page holds, and so how long a live listener waits for it. 1000 by default. */
  readonly maxPageDelayMs?: number;
  /** Spare bytes after the tags, so that an editor need not move the audio. 512 by default. */
  readonly tagPadding?: number;
}

/** Writes the pages of one link. */
export class OpusPager {
  /** The samples at 48 kHz in the packets so far, with those to be skipped. */
  granule = 0;
  /** The most samples on a page. */
  pageSamples: number;
  /** The packets of the two headers. */
  readonly headers: readonly Bytes[];
  readonly #writer: OggStreamWriter;
  #pageStart = 0;
  #started = false;

  constructor(
    header: OpusHeader,
    comments: Comments,
    { serial, maxPageDelayMs = 1000, tagPadding = 512 }: PagingOptions,
  ) {
    if (typeof maxPageDelayMs !== 'number' || !(maxPageDelayMs >= 0))
      throw wrongArgument('maxPageDelayMs', 'a number from 0 up', maxPageDelayMs);
    this.pageSamples = 48 * maxPageDelayMs;
    this.#writer = new OggStreamWriter({ serial, pageBytes: 2 ** 16 });
    this.headers = [
      writeOpusHead(header),
      writeOpusTags(comments, checkInteger('tagPadding', tagPadding, 0, 2 ** 24)),
    ];
    if (this.headers[0].length >= 255 * 255)
      throw new CodecError(
        'limit',
        'The demixing matrix is too large for Ogg, where it has to fit on a page.',
      );
  }

  /** The pages of the headers, once. */
  start(): Bytes[] {
    if (this.#started) return [];
    this.#started = true;
    return this.headers.flatMap((packet) => [...this.#writer.write(packet, 0), ...this.#writer.flush()]);
  }

  /** With `end`, this is the last packet, and the audio stops at that granule. */
  write(packet: Uint8Array, end?: number): Bytes[] {
    const pages = this.start();
    const samples = packetSamples(packet);
    if (this.granule + samples - this.#pageStart > this.pageSamples) pages.push(...this.flush());
    this.granule += samples;
    pages.push(...this.#writer.write(packet, end ?? this.granule, { last: end !== undefined }));
    // The page goes out as soon as another packet like this one would not fit.
    return this.granule + samples - this.#pageStart > this.pageSamples ? [...pages, ...this.flush()] : pages;
  }

  flush(): Bytes[] {
    this.#pageStart = this.granule;
    return this.#writer.flush();
  }
}
