// From pages to packets.

import { CodecError } from '../../../bindings/error.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { concat } from '../../core/bytes.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';
import { type OggPage, OggPageReader } from './page.js';

/** The largest packets are those of tags. */
const MAX_PACKET_BYTES = MAX_TAG_BYTES + 64;
export const MAX_STREAMS = 1024;

/** Puts the packets of one stream together. */
export class PacketAssembler {
  /** Whether something was lost before the packets of the last page. */
  hole = false;
  #parts: Uint8Array[] = [];
  #length = 0;
  #sequence: number | undefined;
  /** Whether the packet in progress has lost its start. */
  #headless = false;

  /** Returns the packets that end on the page. */
  add({ sequence, continued, lacing, body }: OggPage): Uint8Array[] {
    const follows = sequence === this.#sequence && continued === (this.#parts.length > 0 || this.#headless);
    this.hole =
      this.#sequence !== undefined && !follows && (sequence !== this.#sequence || lacing.length > 0);
    this.#sequence = (sequence + 1) >>> 0;
    if (!follows && (this.hole || lacing.length > 0))
      [this.#parts, this.#length, this.#headless] = [[], 0, continued];

    const packets: Uint8Array[] = [];
    // Making views of the buffer directly is much faster than `subarray`.
    const { buffer, byteOffset } = body;
    let start = 0;
    for (let i = 0, end = 0; i < lacing.length; i++) {
      end += lacing[i];
      if (lacing[i] === 255) continue;
      const part = new Uint8Array(buffer, byteOffset + start, end - start);
      if (this.#parts.length > 0) packets.push(concat([...this.#parts.splice(0), part]));
      else if (!this.#headless) packets.push(part);
      this.#headless = false;
      this.#length = 0;
      start = end;
    }
    if (start < body.length && !this.#headless) this.#keep(body.subarray(start));
    return packets;
  }

  #keep(part: Uint8Array): void {
    this.#length += part.length;
    // A copy lets go of the page's neighbours, of which there may be any number.
    if (this.#length <= MAX_PACKET_BYTES) this.#parts.push(part.slice());
    else {
      [this.#parts, this.#length, this.#headless] = [[], 0, true];
      throw new CodecError('limit', `An Ogg packet has more than ${MAX_PACKET_BYTES} bytes.`);
    }
  }
}

export interface OggPacket {
  readonly data: Uint8Array;
  readonly serial: number;
  /** Counts the links of a chain from 0. */
  readonly link: number;
  /** That of its page for the last packet that ends there, and -1n for the others. */
  readonly granule: bigint;
  /** Whether it starts or ends its stream. */
  readonly first: boolean;
  readonly last: boolean;
  /** Whether packets of its stream were lost before it. */
  readonly afterHole: boolean;
}

/** Turns bytes that arrive in chunks into the packets of all streams, multiplexed or chained. */
export class OggDemuxer {
  readonly #pages = new OggPageReader();
  readonly #streams = new Map<number, { assembler: PacketAssembler; first: boolean; hole: boolean }>();
  #link = 0;
  #starting = true;

  /** The bytes so far that belong to no page. */
  get skippedBytes(): number {
    return this.#pages.skippedBytes;
  }

  push(chunk: BytesLike): OggPacket[] {
    return this.#packetsOf(this.#pages.push(chunk));
  }

  /** Ends the input. */
  flush(): OggPacket[] {
    return this.#packetsOf(this.#pages.flush());
  }

  #packetsOf(pages: OggPage[]): OggPacket[] {
    const result: OggPacket[] = [];
    for (const page of pages) {
      const stream = this.#streamOf(page);
      const packets = stream.assembler.add(page);
      stream.hole ||= stream.assembler.hole;
      for (let i = 0; i < packets.length; i++) {
        const ends = i === packets.length - 1;
        const { first, hole } = stream;
        result.push({
          data: packets[i],
          serial: page.serial,
          link: this.#link,
          granule: ends ? page.granule : -1n,
          first,
          last: ends && page.last,
          afterHole: hole,
        });
        stream.first = stream.hole = false;
      }
    }
    return result;
  }

  #streamOf({ serial, first }: OggPage) {
    if (first && (!this.#starting || this.#streams.has(serial))) {
      this.#link++;
      this.#streams.clear();
    }
    this.#starting = first;
    let stream = this.#streams.get(serial);
    if (!stream) {
      if (this.#streams.size === MAX_STREAMS)
        throw new CodecError('limit', `An Ogg link has more than ${MAX_STREAMS} streams.`);
      stream = { assembler: new PacketAssembler(), first, hole: !first };
      this.#streams.set(serial, stream);
    }
    return stream;
  }
}
