/// <reference lib="esnext.disposable" preserve="true" />
// What stands behind a handle of libopusenc: the Ogg Opus encoder, and the streams that it writes to.

import { CodecError } from '../../../bindings/error.js';
import type { OpusHandle } from '../../../bindings/opus/c-handle.js';
import { checkConfig } from '../../../bindings/opus/layout.js';
import { VENDOR } from '../../codecs/opus/head.js';
import { LookaheadEncoder } from '../../codecs/opus/lookahead-encoder.js';
import type { OpusOptions } from '../../codecs/opus/options.js';
import { OpusPacketEncoder } from '../../codecs/opus/packet-encoder.js';
import type { Bytes } from '../../core/bytes.js';
import { endOf, fullDuration, type Packet } from '../../core/packet.js';
import { OggLinkWriter } from '../../formats/ogg/link-writer.js';
import { opusStream } from '../../formats/ogg/opus-stream.js';
import { randomSerial } from '../../formats/ogg/stream-writer.js';
import { PlaneSplitter } from '../../pcm/splitter.js';
import {
  OPE_ALLOC_FAIL,
  OPE_BAD_ARG,
  OPE_CLOSE_FAIL,
  OPE_OK,
  OPE_WRITE_FAIL,
  type ope_packet_func,
} from './constants.js';

export type OggOpusEnc = OpusHandle<'opusenc'>;

/** A file, or the caller's callbacks. Both methods return whether they worked. */
export interface Receiver {
  write(page: Bytes): boolean;
  close(): boolean;
}

/** A link whose settings may change until its headers are written. */
export interface LinkPlan {
  readonly receiver: Receiver;
  readonly comments: string[];
  serial: number;
  padding: number;
  /** This is set once the headers have been written. `zero` is the position that has the granule position 0. */
  pages?: { readonly writer: OggLinkWriter; readonly zero: number };
}

export class Encoder implements OggOpusEnc {
  readonly kind = 'opusenc';
  /** The first failure, after which nothing works. */
  failure: number = OPE_OK;
  draining = false;
  disposed = false;
  /** Undefined until the mapping is known. */
  ogg: OpusPacketEncoder | undefined;
  /** The links that have not ended. */
  readonly links: LinkPlan[] = [];
  /** In samples at 48 kHz, and in 1/256 dB. */
  decisionDelay = 96000;
  muxingDelay = 48000;
  headerGain = 0;
  onPacket: { callback: ope_packet_func<unknown>; user: unknown } | undefined;
  /** The pages of an encoder that is pulled from. */
  pages: Bytes[] | undefined;
  /** Makes a receiver of the same callbacks for other user data. */
  receiverFor: ((user: unknown) => Receiver) | undefined;
  readonly channels: number;
  #family = 0;
  /** The position at which the links so far have ended. */
  #end = 0;
  readonly #rate: number;
  readonly #splitter: PlaneSplitter;

  constructor(rate: number, channels: number, receiver: Receiver, comments: string[]) {
    this.#rate = rate;
    this.channels = channels;
    this.#splitter = new PlaneSplitter(channels);
    this.links.push({ receiver, comments, serial: randomSerial(), padding: 512 });
  }

  init(mapping: Pick<OpusOptions, 'mappingFamily' | 'streams' | 'coupledStreams' | 'mapping'>): void {
    const config = checkConfig({ sampleRate: 48000, channels: this.channels, ...mapping });
    // As in libopusenc, one stream too gets the multistream encoder, whose default bitrate is higher.
    const codec = new LookaheadEncoder({
      sampleRate: 48000,
      channels: this.channels,
      ...mapping,
      mappingFamily: config.mappingFamily || 1,
    });
    this.#family = config.mappingFamily;
    this.ogg = new OpusPacketEncoder(codec, this.#rate);
    this.ogg.onPacket = (packet) => this.#mux(packet);
  }

  write(ogg: OpusPacketEncoder, pcm: Int16Array | Float32Array): void {
    ogg.decisionDelay = this.decisionDelay;
    this.startLink();
    this.#splitter.split(pcm, (planes) => ogg.encodeInStreamOrder(planes));
  }

  /** The receiver of the last link is closed when that has ended, unless the new link goes on in it. */
  continueIn(ogg: OpusPacketEncoder, receiver: Receiver, comments: string[]): void {
    const { serial, padding } = this.links[this.links.length - 1];
    const link = { receiver, comments, serial: (serial + 1) >>> 0, padding };
    this.links.push(link);
    ogg.endLink(0);
  }

  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.ogg?.dispose();
    this.#splitter.dispose();
    for (const receiver of new Set(this.links.splice(0).map((link) => link.receiver))) receiver.close();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Writes the headers of the current link, if they are still to come. `position` is that of its first packet. */
  startLink(position?: number): NonNullable<LinkPlan['pages']> {
    const [link] = this.links;
    if (link.pages) return link.pages;
    const ogg = this.ogg as OpusPacketEncoder;
    const { config } = ogg.codec;
    const zero = position ?? -(ogg.config.delay ?? 0);
    const gainDb = this.headerGain / 256 + (config.gainDb ?? 0);
    const header = {
      ...config,
      mappingFamily: this.#family,
      preSkip: this.#end - zero,
      sampleRate: this.#rate,
      gainDb,
    };
    const paging = { serial: link.serial, tagPadding: link.padding, maxPageDelayMs: this.muxingDelay / 48 };
    const stream = opusStream(header, { vendor: VENDOR, comments: link.comments }, paging);
    link.pages = { writer: new OggLinkWriter(stream), zero };
    this.#send(link.pages.writer.start);
    for (const packet of stream.headers) this.#report(packet);
    return link.pages;
  }

  /** Ends the page in progress. */
  flush(): void {
    this.#send(this.links[0]?.pages?.writer.flush() ?? []);
  }

  #mux(packet: Packet): void {
    const { writer, zero } = this.startLink(packet.position);
    this.#report(packet.data);
    this.#send(writer.write(packet.data, endOf(packet) - zero, fullDuration(packet), packet.last));
    if (!packet.last) return;
    const { receiver } = this.links.shift() as LinkPlan;
    this.#end = endOf(packet);
    if (this.links[0]?.receiver !== receiver && !receiver.close()) this.failure ||= OPE_CLOSE_FAIL;
  }

  #send(pages: readonly Bytes[]): void {
    if (this.failure === OPE_OK && !pages.every((page) => this.links[0].receiver.write(page)))
      this.failure = OPE_WRITE_FAIL;
  }

  #report(packet: Uint8Array): void {
    this.onPacket?.callback(this.onPacket.user, packet, packet.length, 0);
  }
}

export function isEncoder(enc: unknown): enc is Encoder {
  return enc instanceof Encoder && !enc.disposed;
}

/** Turns our errors into codes. What a callback of the caller's throws goes on. */
export function attempt(action: () => number | undefined): number {
  try {
    return action() ?? OPE_OK;
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return error.code === 'limit' ? OPE_ALLOC_FAIL : OPE_BAD_ARG;
  }
}
