// Opus packets into an Ogg stream (RFC 7845), with no encoding.

import { checkBytes, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { overrideOptions, warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { checkConfig, type OpusLayout, withMatrix } from '../../../bindings/opus/layout.js';
import { damagedPacket, isContainer } from '../../../bindings/opus/mistakes.js';
import { packetSamples } from '../../../bindings/opus/packet.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { type OpusHeader, readOpusHead, VENDOR } from '../../codecs/opus/head.js';
import { concat } from '../../core/bytes.js';
import { toComments } from '../../metadata/comments.js';
import { checkPictures, type PictureInput } from '../../metadata/picture.js';
import { type Tags, toTagList } from '../../metadata/tags.js';
import { OggLinkWriter, type PagingOptions } from './link-writer.js';
import { emptyPacket, opusStream } from './opus-stream.js';

export interface OggOpusMuxerOptions extends Partial<OpusLayout>, PagingOptions {
  /** An OpusHead, such as a WebCodecs encoder's `description`, in place of the layout. It also gives the defaults of the next three. */
  readonly head?: Uint8Array;
  /** The rate of the original audio, which a player may go back to. 48000 by default. */
  readonly sampleRate?: number;
  /** The samples at 48 kHz to drop at the start: the encoder's delay. 312 by default. */
  readonly preSkip?: number;
  readonly gainDb?: number;
  readonly demixingMatrix?: Uint8Array;
  readonly tags?: Readonly<Tags>;
  readonly pictures?: readonly PictureInput[];
}

function headerOf(options: OggOpusMuxerOptions): OpusHeader {
  const head = options.head && readOpusHead(checkBytes('head', options.head));
  const layout =
    head ?? withMatrix(checkConfig(overrideOptions(options, { sampleRate: 48000 })), options.demixingMatrix);
  return {
    ...layout,
    sampleRate: checkInteger('sampleRate', options.sampleRate ?? layout.sampleRate, 0, 2 ** 32 - 1),
    gainDb: checkNumber('gainDb', options.gainDb ?? head?.gainDb ?? 0, -128, 128),
    preSkip: checkInteger('preSkip', options.preSkip ?? head?.preSkip ?? 312, 0, 65535),
  };
}

/** Puts existing Opus packets into an Ogg Opus file. An encoder's `config` serves as its options. */
export class OggOpusMuxer {
  readonly #header: OpusHeader;
  readonly #writer: OggLinkWriter;
  /** The samples at 48 kHz in the packets that have been written, with those to be skipped. */
  #granule = 0;
  /** Only at the end does it show that a packet was the last, so one is held back. */
  #held: Uint8Array | undefined;
  /** Set by `end`. */
  #length: number | undefined;

  constructor(options: OggOpusMuxerOptions = {}) {
    options = watchOptions(options, [
      'channels',
      'sampleRate',
      'preSkip',
      'head',
      'tags',
      'pictures',
      'serial',
      'maxPageDelayMs',
      'gainDb',
    ]);
    this.#header = headerOf(options);
    const comments = toComments({
      tags: toTagList(options.tags ?? {}),
      pictures: checkPictures(options.pictures ?? []),
    });
    this.#writer = new OggLinkWriter(opusStream(this.#header, { vendor: VENDOR, comments }, options));
    warnOfUnread(options);
  }

  /** The samples at 48 kHz that the packets so far play. */
  get length(): number {
    return (
      this.#length ??
      Math.max(this.#granule + (this.#held ? packetSamples(this.#held) : 0) - this.#header.preSkip, 0)
    );
  }

  /** Returns the next bytes of the file, which may be none. */
  write(data: BytesLike): Uint8Array<ArrayBuffer> {
    this.#checkOpen();
    const packet = checkBytes('The packet', data);
    if (packetSamples(packet) === 0 || isContainer(packet)) throw damagedPacket(packet, this.#header.streams);
    const pages = this.#held ? this.#add(this.#held) : this.#writer.start;
    this.#held = new Uint8Array(packet);
    return concat(pages);
  }

  /** Returns the rest. `length` cuts the padding off the last packet, for audio of so many samples at 48 kHz. */
  end(options: { readonly length?: number } = {}): Uint8Array<ArrayBuffer> {
    this.#checkOpen();
    options = watchOptions(options ?? {});
    const { preSkip, streams } = this.#header;
    const length = checkInteger(
      'length',
      options.length ?? this.length,
      Math.max(this.#granule - preSkip, 0),
      this.length,
    );
    warnOfUnread(options);
    // A stream needs packets that cover its pre-skip, and one to end with.
    const pages: Uint8Array[] = [];
    while (!this.#held || this.#granule + packetSamples(this.#held) < preSkip)
      pages.push(this.write(emptyPacket(streams)));
    this.#length = length;
    return concat([...pages, ...this.#add(this.#held, preSkip + length)]);
  }

  /** With `end`, this is the last packet, and the audio stops at that granule position. */
  #add(packet: Uint8Array, end?: number): Uint8Array[] {
    this.#granule += packetSamples(packet);
    return this.#writer.write(packet, end ?? this.#granule, packetSamples(packet), end !== undefined);
  }

  #checkOpen(): void {
    if (this.#length !== undefined)
      throw new CodecError('disposed', 'This muxer has ended. Make a new one for the next file or link.');
  }
}
