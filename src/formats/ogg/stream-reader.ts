// The start of a link of an Ogg chain, and the packets of one of its streams.

import { CodecError } from '../../../bindings/error.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import { MAX_STREAMS, PacketAssembler } from './packets.js';
import type { FoundOggPage } from './page.js';
import type { PageCursor } from './page-cursor.js';

export interface Batch {
  readonly page: FoundOggPage;
  readonly packets: Uint8Array[];
  readonly hole: boolean;
}

/** Reads one stream's packets, up to the start of the next link. */
export class StreamReader {
  readonly pages: PageCursor;
  /** Whether the stream's last page has been seen. */
  ended = false;
  /** A batch that was put back. */
  waiting: Batch | undefined;
  readonly #serial: number;
  readonly #warn: Warn;
  readonly #assembler = new PacketAssembler();

  constructor(pages: PageCursor, serial: number, warn: Warn) {
    this.pages = pages;
    this.#serial = serial;
    this.#warn = warn;
  }

  add(page: FoundOggPage): Batch {
    const packets = this.#assembler.add(page);
    this.ended = page.last;
    return { page, packets, hole: this.#assembler.hole };
  }

  /** The next page on which packets end. */
  *next(): Task<Batch | undefined> {
    const { waiting, pages } = this;
    this.waiting = undefined;
    if (waiting) return waiting;
    for (let hole = false; ; ) {
      const page = yield* pages.peek();
      const junk = (page?.offset ?? pages.scanned) - pages.position;
      // An ID3v1 tag after the end is no damage, and a stream that is cut off has its own warning.
      if (page ? junk > 0 : junk > 128 && this.ended)
        this.#warn(`${junk} bytes at offset ${pages.position} are no Ogg page, and were skipped.`);
      if (!page || page.first) return undefined;
      yield* pages.next();
      if (page.serial !== this.#serial) continue;
      const batch = this.add(page);
      hole ||= batch.hole;
      if (batch.packets.length > 0) return { ...batch, hole };
    }
  }
}

/** The first pages of the next link's streams. Pages before them belong to a link whose start is missing. */
export function* readFirstPages(pages: PageCursor): Task<FoundOggPage[]> {
  const firsts: FoundOggPage[] = [];
  for (let page = yield* pages.peek(); page; page = yield* pages.peek()) {
    if (firsts.length > 0 && (!page.first || firsts.some(({ serial }) => serial === page?.serial))) break;
    if (page.first && firsts.push(page) > MAX_STREAMS)
      throw new CodecError('limit', `An Ogg link has more than ${MAX_STREAMS} streams.`);
    yield* pages.next();
  }
  return firsts;
}
