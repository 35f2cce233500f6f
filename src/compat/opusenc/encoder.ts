/// <reference lib="esnext.disposable" preserve="true" />
// What stands behind a handle of libopusenc: the Ogg Opus encoder, and the streams that it writes to.

import { CodecError } from '../../../bindings/error.js';
import type { OpusHandle } from '../../../bindings/opus/c-handle.js';
import { checkConfig } from '../../../bindings/opus/layout.js';
import { LookaheadEncoder } from '../../codecs/opus/lookahead-encoder.js';
import type { OpusOptions } from '../../codecs/opus/options.js';
import { PlaneSplitter } from '../../codecs/pcm/splitter.js';
import type { Bytes } from '../../containers/bytes.js';
import { OpusPager, VENDOR } from '../../containers/ogg/opus-pager.js';
import { randomSerial } from '../../containers/ogg/stream-writer.js';
import type { LinkOutput } from '../../files/formats/opus/chain.js';
import { OggOpusEncoder } from '../../files/formats/opus/encoder.js';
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
  pager?: OpusPager;
}

export class Encoder implements OggOpusEnc {
  readonly kind = 'opusenc';
  /** The first failure, after which nothing works. */
  failure: number = OPE_OK;
  draining = false;
  disposed = false;
  /** Undefined until the mapping is known. */
  ogg: OggOpusEncoder | undefined;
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
    this.ogg = new OggOpusEncoder(codec, this.#rate, this.#outputOf(this.links[0]));
  }

  write(ogg: OggOpusEncoder, pcm: Int16Array | Float32Array): void {
    ogg.decisionDelay = this.decisionDelay;
    ogg.chain.start();
    this.#splitter.split(pcm, (planes) => ogg.write(planes));
  }

  /** The receiver of the last link is closed when that has ended, unless the new link goes on in it. */
  continueIn(ogg: OggOpusEncoder, receiver: Receiver, comments: string[]): void {
    const { serial, padding } = this.links[this.links.length - 1];
    const link = { receiver, comments, serial: (serial + 1) >>> 0, padding };
    this.links.push(link);
    ogg.startLink(this.#outputOf(link));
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

  #outputOf(link: LinkPlan): LinkOutput {
    return {
      createPager: (preSkip) => {
        const { config } = (this.ogg as OggOpusEncoder).codec;
        const header = {
          ...config,
          mappingFamily: this.#family,
          preSkip,
          sampleRate: this.#rate,
          gainDb: this.headerGain / 256 + (config.gainDb ?? 0),
        };
        const paging = {
          serial: link.serial,
          tagPadding: link.padding,
          maxPageDelayMs: this.muxingDelay / 48,
        };
        link.pager = new OpusPager(header, { vendor: VENDOR, comments: link.comments }, paging);
        return link.pager;
      },
      write: (pages) => {
        if (this.failure === OPE_OK && !pages.every((page) => link.receiver.write(page)))
          this.failure = OPE_WRITE_FAIL;
      },
      onPacket: (packet) => this.onPacket?.callback(this.onPacket.user, packet, packet.length, 0),
      onEnd: () => {
        this.links.shift();
        if (this.links[0]?.receiver !== link.receiver && !link.receiver.close())
          this.failure ||= OPE_CLOSE_FAIL;
      },
    };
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
