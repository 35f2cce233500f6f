// The 'vorbis' format of `encodeAudio`, `createAudioWriter` and `convert`, and the encoder of `oggenc`.

import { checkInteger, checkNumber } from '../../../../bindings/checks.js';
import { overrideOptions } from '../../../../bindings/options.js';
import type { VorbisPacket } from '../../../../bindings/vorbis/encoder.js';
import { usualLayoutFor } from '../../../codecs/pcm/layouts.js';
import { slicePlanes } from '../../../codecs/pcm/planes.js';
import { VENDOR, VorbisEncoder } from '../../../codecs/vorbis/encoder.js';
import { SETTING_NAMES } from '../../../codecs/vorbis/settings.js';
import { type Bytes, concat } from '../../../containers/bytes.js';
import { toComments } from '../../../containers/comments.js';
import { toReplayGain } from '../../../containers/gain-tags.js';
import type { Metadata } from '../../../containers/metadata.js';
import { type Company, LinkPager } from '../../../containers/ogg/link-pager.js';
import { randomSerial } from '../../../containers/ogg/stream-writer.js';
import { toVorbisOrder, usualMask } from '../../../containers/speakers.js';
import { readVorbisHead, writeVorbisComments } from '../../../containers/vorbis-head.js';
import type { EncodeOptions, FileEncoder, WritableFormat } from '../../format.js';

type Options = Omit<EncodeOptions, 'format'> & { readonly sampleRate: number; readonly channels: number };

const PAGE_BYTES = 4096;

export class OggVorbisEncoder implements FileEncoder {
  readonly input: FileEncoder['input'];
  readonly needsLength = false;
  readonly #codec: VorbisEncoder;
  readonly #header: Bytes;
  /** The most samples that a page may have before its last packet. */
  readonly #pageFrames: number;
  #serial: number;
  #pager: LinkPager;
  #pageStart = 0;
  #pageBytes = 0;
  /** The samples so far, and where the links that are still to start do so. */
  #taken = 0;
  readonly #cuts: { at: number; pager: LinkPager }[] = [];

  constructor(options: Options, metadata: Metadata, company: Company = {}) {
    const { sampleRate, channels, maxPageDelayMs = Number.POSITIVE_INFINITY } = options;
    const pageMs = checkNumber('maxPageDelayMs', maxPageDelayMs, 0, Number.POSITIVE_INFINITY);
    this.input = { sampleRate, channels, channelMask: usualMask(channels) };
    this.#serial = checkInteger('serial', options.serial ?? randomSerial(), 0, 2 ** 32 - 1);
    this.#codec = new VorbisEncoder(overrideOptions(options, { tags: undefined }));
    this.#pageFrames = (pageMs * sampleRate) / 1000 - readVorbisHead(this.#codec.headers[0]).longSize / 2;
    this.#pager = this.#createPager(metadata, company);
    this.#header = concat(this.#pager.start);
  }

  header(): Bytes {
    return this.#header;
  }

  write(planes: readonly Float32Array[]): Bytes[] {
    const pages = this.#cutLinks();
    for (let rest = toVorbisOrder(planes); rest[0].length > 0; ) {
      const count = Math.min(rest[0].length, (this.#cuts[0]?.at ?? Number.POSITIVE_INFINITY) - this.#taken);
      this.#taken += count;
      pages.push(this.#pagesOf(this.#codec.push(slicePlanes(rest, 0, count)), false), ...this.#cutLinks());
      rest = slicePlanes(rest, count);
    }
    return pages;
  }

  chain(metadata: Metadata, pending: number): Bytes[] {
    this.#cuts.push({ at: this.#taken + Math.round(pending), pager: this.#createPager(metadata, {}) });
    return this.#cutLinks();
  }

  end(): Bytes[] {
    this.#taken = Number.POSITIVE_INFINITY;
    return [...this.#cutLinks(), this.#pagesOf(this.#codec.flush(), true)];
  }

  dispose(): void {
    this.#codec.dispose();
  }

  #createPager(metadata: Metadata, company: Company): LinkPager {
    const [first, , setup] = this.#codec.headers;
    const comments = writeVorbisComments({ vendor: VENDOR, comments: toComments(metadata) });
    const track = {
      serial: this.#serial,
      headerPackets: 3,
      granuleRate: [this.input.sampleRate, 1] as const,
      preRoll: 2,
      fields: { 'Content-Type': 'audio/vorbis' },
    };
    this.#serial = (this.#serial + 1) % 2 ** 32;
    return new LinkPager(track, [first, comments, setup], company);
  }

  #cutLinks(): Bytes[] {
    const pages: Bytes[] = [];
    for (; this.#cuts[0]?.at <= this.#taken; this.#cuts.shift()) {
      pages.push(this.#pagesOf(this.#codec.flush(), true), ...this.#cuts[0].pager.start);
      [this.#pager, this.#pageStart, this.#pageBytes] = [this.#cuts[0].pager, 0, 0];
    }
    return pages;
  }

  #pagesOf(packets: readonly VorbisPacket[], ends: boolean): Bytes {
    return concat(
      packets.flatMap((packet, i) => {
        this.#pageBytes += packet.length;
        const full = this.#pageBytes >= PAGE_BYTES || packet.granule - this.#pageStart > this.#pageFrames;
        // The first packet gives no audio, and a page with it alone would pass for a header.
        const flush = full && packet.granule > 0;
        const pages = this.#pager.write(packet, packet.granule, ends && i === packets.length - 1, flush);
        if (flush) [this.#pageStart, this.#pageBytes] = [packet.granule, 0];
        return pages;
      }),
    );
  }
}

export const vorbis: WritableFormat = {
  options: [...SETTING_NAMES, 'tags', 'pictures', 'serial', 'maxPageDelayMs'],
  inherit: toReplayGain,
  create(source, options, metadata) {
    const { sampleRate = source.sampleRate } = options;
    const { channels } = usualLayoutFor(source, options.channels);
    return new OggVorbisEncoder(overrideOptions(options, { sampleRate, channels }), metadata);
  },
};
