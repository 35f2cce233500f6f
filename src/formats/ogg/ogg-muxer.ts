// Writes Opus, Vorbis and FLAC into Ogg, as a chain of one link or more.

import { checkInteger } from '../../../bindings/checks.js';
import { overrideOptions } from '../../../bindings/options.js';
import { opusHeaderOf } from '../../codecs/opus/head.js';
import { readVorbisHead, vorbisHeadersOf, writeVorbisComments } from '../../codecs/vorbis/head.js';
import { type Bytes, concat, pack } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import type { Muxer, MuxerFormat, MuxerSetup } from '../../core/muxer.js';
import { type CodecConfig, endOf, fullDuration, type Packet } from '../../core/packet.js';
import { toComments } from '../../metadata/comments.js';
import { writeBlocks } from '../flac/block-writer.js';
import {
  type MainStream,
  OggLinkWriter,
  type OtherStreams,
  type PagingOptions,
  pageFramesOf,
} from './link-writer.js';
import { emptyPacket, opusStream } from './opus-stream.js';
import type { SkeletonTrack } from './skeleton.js';
import { OggStreamWriter, randomSerial } from './stream-writer.js';

/** Checkers of Ogg Opus find a pre-skip below this implausible. Browsers record with none. */
const LEAST_PRE_SKIP = 120;
const PAGE_BYTES = 4096;

type Setup = MuxerSetup<PagingOptions & { readonly serial: number }>;

function mainStreamOf({ config, metadata, length, options }: Setup, preSkip: number): MainStream {
  const { codec, sampleRate } = config;
  const commentsOf = () => ({ vendor: metadata.vendor ?? '', comments: toComments(metadata) });
  if (codec === 'opus') return opusStream({ ...opusHeaderOf(config), preSkip }, commentsOf(), options);
  const { serial, maxPageDelayMs = Number.POSITIVE_INFINITY } = options;
  const describe = (headers: Uint8Array[], preRoll: number, longestPacket?: number): MainStream => ({
    track: {
      serial,
      headerPackets: headers.length,
      granuleRate: [sampleRate, 1],
      preRoll,
      fields: { 'Content-Type': `audio/${codec}` },
    },
    headers,
    pageBytes: PAGE_BYTES,
    pageFrames: pageFramesOf(maxPageDelayMs, sampleRate),
    longestPacket,
  });
  if (codec === 'vorbis') {
    const [first, , third] = vorbisHeadersOf(config);
    return describe([first, writeVorbisComments(commentsOf()), third], 2, readVorbisHead(first).longSize / 2);
  }
  const [info, ...others] = writeBlocks(config, metadata, length);
  return describe([pack('\x7fFLAC\x01\0', pack([2, others.length]).reverse(), 'fLaC', info), ...others], 0);
}

/** Ogg trims only at the ends of a link. So a packet with padding ends its link, and the next link trims its own start. */
export class OggMuxer implements Muxer {
  /** What a Skeleton would say of the first link's stream. */
  readonly track: SkeletonTrack;
  /** The pages of the first link's headers. They are parts of `#header`, so that large pictures are held once. */
  readonly startPages: Bytes[];
  readonly #header: Bytes;
  #setup: Setup;
  /** The links that are to come, as far as they have been described. */
  readonly #planned: { metadata: Metadata; config?: CodecConfig }[] = [];
  /** This is undefined between two links. */
  #writer: OggLinkWriter | undefined;
  /** The position that has the granule position 0, and that at which the audio so far ends. */
  #zero = 0;
  #end = 0;
  /** Whether the first page of audio has to end as soon as it has any, so that it can trim the start. */
  #trimsStart = false;
  #previous: Packet | undefined;

  constructor(setup: MuxerSetup<PagingOptions>, others?: OtherStreams) {
    const serial = checkInteger('serial', setup.options.serial ?? randomSerial(), 0, 2 ** 32 - 1);
    this.#setup = { ...setup, options: overrideOptions(setup.options, { serial }) };
    const { track, pages } = this.#startLink(setup.config.delay ?? 0, others);
    [this.track, this.#header] = [track, concat(pages)];
    let end = 0;
    this.startPages = pages.map(({ length }) => {
      end += length;
      return this.#header.subarray(end - length, end);
    });
  }

  /** The first page of FLAC has STREAMINFO, which tells the length and the MD5 once they are known. A chain's stays as it was. */
  header(length?: number): Uint8Array {
    const { config, options } = this.#setup;
    if (config.codec !== 'flac' || options.serial !== this.track.serial) return this.#header;
    const { headers } = mainStreamOf({ ...this.#setup, length }, 0);
    const [page] = new OggStreamWriter({ serial: options.serial }).write(headers[0], 0);
    return concat([page, this.#header.subarray(page.length)]);
  }

  write(packets: readonly Packet[]): Bytes[] {
    const pages: Bytes[] = [];
    for (const packet of packets) {
      // The rest of a link that has been trimmed already is not heard.
      if (!this.#writer && packet.duration === 0 && packet.padding) continue;
      const overlaps = this.#previous !== undefined && packet.position < endOf(this.#previous);
      if (this.#writer && (packet.config || overlaps)) pages.push(...this.#endLink());
      if (!this.#writer) pages.push(...this.#nextLink(packet));
      const writer = this.#writer as OggLinkWriter;
      const granule = Math.max(endOf(packet) - this.#zero, 0);
      const last = Boolean(packet.last || packet.padding);
      if (packet.position > this.#end) pages.push(...writer.flush());
      const own = writer.write(packet.data, granule, fullDuration(packet), last);
      if (own.length > 0) pages.push(...own);
      if (this.#trimsStart && granule > 0) pages.push(...writer.flush());
      this.#trimsStart &&= granule === 0;
      this.#previous = packet;
      this.#end = Math.max(this.#end, endOf(packet));
      if (last) this.#writer = undefined;
    }
    return pages;
  }

  flush(): Bytes[] {
    return this.#writer?.flush() ?? [];
  }

  chain(metadata: Metadata, config?: CodecConfig): void {
    this.#planned.push({ metadata, config });
  }

  end(): Bytes[] {
    const { config } = this.#setup;
    const pages: Bytes[] = [];
    // An Opus stream needs packets that cover its pre-skip.
    while (this.#writer && config.codec === 'opus' && (!this.#previous || endOf(this.#previous) < 0)) {
      const position = this.#previous ? endOf(this.#previous) : -(config.delay ?? 0);
      const duration = Math.min(LEAST_PRE_SKIP, -position);
      pages.push(
        ...this.write([
          {
            data: emptyPacket(opusHeaderOf(config).streams),
            position,
            duration,
            padding: LEAST_PRE_SKIP - duration,
          },
        ]),
      );
    }
    return [...pages, ...this.#endLink()];
  }

  #endLink(): Bytes[] {
    const pages = this.#writer?.end() ?? [];
    this.#writer = undefined;
    return pages;
  }

  #nextLink(first: Packet): Bytes[] {
    const { options, ...last } = this.#setup;
    const { metadata = last.metadata, config = last.config } = this.#planned.shift() ?? {};
    const serial = (options.serial + 1) % 2 ** 32;
    this.#setup = { metadata, config, length: undefined, options: overrideOptions(options, { serial }) };
    const { pages } = this.#startLink(Math.max(this.#end - first.position, 0));
    // A Vorbis decoder gives nothing for its first packet, so a link that does not start with such a one repeats one.
    if (config.codec === 'vorbis' && fullDuration(first) > 0 && this.#previous)
      this.#writer?.write(this.#previous.data, 0, 0);
    this.#previous = undefined;
    return pages;
  }

  /** The link's first packet starts `delay` samples before the end of the audio so far. */
  #startLink(delay: number, others?: OtherStreams): { track: SkeletonTrack; pages: Bytes[] } {
    const { config } = this.#setup;
    const isOpus = config.codec === 'opus';
    const filler = isOpus && delay < LEAST_PRE_SKIP ? LEAST_PRE_SKIP : 0;
    const preSkip = isOpus ? checkInteger('delay', delay + filler, 0, 65535) : 0;
    const main = mainStreamOf(this.#setup, preSkip);
    const writer = new OggLinkWriter(main, others);
    [this.#writer, this.#zero, this.#trimsStart] = [writer, this.#end - preSkip, !isOpus && delay > 0];
    const filled = filler > 0 ? writer.write(emptyPacket(opusHeaderOf(config).streams), filler, filler) : [];
    return { track: main.track, pages: [...writer.start.splice(0), ...filled] };
  }
}

export const oggFormat: MuxerFormat<PagingOptions> = {
  options: ['tags', 'pictures', 'chapters', 'serial', 'maxPageDelayMs', 'tagPadding'],
  trims: (codec) => ({ start: codec !== 'flac', end: codec !== 'flac' }),
  hasTimes: true,
  overhead: ({ maxPageDelayMs = 1000 }) => ({ packetBytes: 1.25, groupBytes: 27, groupMs: maxPageDelayMs }),
  create: (setup) => new OggMuxer(setup),
};
