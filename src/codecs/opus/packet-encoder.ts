import { encoderHeap } from '../../../bindings/opus/encoders.js';
import type { PacketEncoder } from '../../core/codec.js';
import type { CodecConfig, Packet } from '../../core/packet.js';
import { newPlanes } from '../../pcm/planes.js';
import { RateConverter, resampledLength } from '../../pcm/rate-converter.js';
import { toVorbisOrder, usualMask } from '../../pcm/speakers.js';
import { Tail } from '../tail.js';
import { VENDOR, writeOpusHead } from './head.js';
import { PacketJoiner } from './joiner.js';
import { LinkCutter } from './link-cutter.js';
import type { LookaheadEncoder } from './lookahead-encoder.js';

/** Turns audio at any rate into Opus packets, which are timed at 48 kHz. */
export class OpusPacketEncoder implements PacketEncoder {
  readonly codec: LookaheadEncoder;
  readonly vendor: string = VENDOR;
  input: PacketEncoder['input'];
  /** The gain that a player is to apply, in decibels. */
  gainDb = 0;
  /** How far the encoder looks ahead, in samples at 48 kHz. */
  decisionDelay = 96000;
  /** The bytes that a frame may take on average, at any point of the stream. */
  frameBudget = Number.POSITIVE_INFINITY;
  joiner: PacketJoiner = new PacketJoiner(1);
  /** Sees each packet while the codec still has the state that made it. */
  onPacket: ((packet: Packet) => void) | undefined;
  readonly #links = new LinkCutter();
  readonly #converter: RateConverter | undefined;
  readonly #tail: Tail;
  #packets: Packet[] = [];
  /** The samples that were taken, and at 48 kHz those that were coded. */
  #taken = 0;
  #coded = 0;
  #spareBytes = 0;

  /** The codec then belongs to this object. */
  constructor(codec: LookaheadEncoder, inputRate: number) {
    const { sampleRate, channels } = codec;
    this.codec = codec;
    this.input = { sampleRate: inputRate, channels, channelMask: usualMask(channels) };
    this.#converter =
      inputRate === sampleRate ? undefined : new RateConverter(inputRate, sampleRate, channels);
    this.#tail = new Tail(channels, encoderHeap);
  }

  get config(): CodecConfig {
    const { config, channels } = this.codec;
    const header = {
      ...config,
      sampleRate: this.input.sampleRate,
      gainDb: this.gainDb + (config.gainDb ?? 0),
    };
    const delay = this.#delay;
    return {
      codec: 'opus',
      sampleRate: 48000,
      channels,
      description: writeOpusHead({ ...header, preSkip: delay }),
      delay,
    };
  }

  encode(planes: readonly Float32Array[]): Packet[] {
    return this.encodeInStreamOrder(this.codec.config.mappingFamily === 1 ? toVorbisOrder(planes) : planes);
  }

  encodeInStreamOrder(planes: readonly Float32Array[]): Packet[] {
    const { codec, input } = this;
    this.#taken += planes[0].length;
    this.#tail.add(planes);
    // Audio of a low rate grows on its way to 48 kHz, so it goes in pieces.
    for (let at = 0; at < planes[0].length; at += input.sampleRate) {
      this.#append(planes.map((plane) => plane.subarray(at, at + input.sampleRate)));
      while (codec.waiting >= codec.frameSize + this.#ahead) this.#encodeFrame();
    }
    return this.#packets.splice(0);
  }

  drain(): Packet[] {
    while (this.codec.waiting >= this.codec.frameSize) this.#encodeFrame();
    for (const data of this.joiner.flush()) this.#add(data);
    return this.#packets.splice(0);
  }

  endLink(pending: number): Packet[] {
    this.#links.cut(this.#positionOf(this.#taken + pending), true);
    return [];
  }

  end(): Packet[] {
    const { codec } = this;
    this.#links.cut(this.#positionOf(this.#taken), false);
    this.#append(this.#tail.extrapolate(Math.ceil(this.input.sampleRate / 200)));
    if (this.#converter) codec.append(this.#converter.flush());
    while (this.#links.ends.length > 0) {
      if (codec.waiting < codec.frameSize) codec.append(newPlanes(codec.channels, codec.frameSize));
      this.#encodeFrame();
    }
    return this.#packets.splice(0);
  }

  dispose(): void {
    this.#converter?.dispose();
    this.codec.dispose();
  }

  get #delay(): number {
    return (48000 / this.codec.sampleRate) * this.codec.delay;
  }

  /** This rounds up, so that a decoder which goes back to the input's rate and rounds down has the exact length. */
  #positionOf(frames: number): number {
    return resampledLength(frames, this.input.sampleRate, 48000, Math.ceil);
  }

  get #ahead(): number {
    return Math.ceil((this.decisionDelay * this.codec.sampleRate) / 48000);
  }

  #append(planes: readonly Float32Array[]): void {
    this.codec.append(this.#converter?.push(planes) ?? planes);
  }

  #encodeFrame(): void {
    const { codec } = this;
    const { ends } = this.#links;
    const samples = 48 * codec.frameDurationMs;
    const boundary = ends[0] + this.#delay;
    this.#coded += samples;
    this.#spareBytes += this.frameBudget;
    // The frames at a seam do not lean on earlier ones, so the next link's decoder is soon in step.
    const isSeam = ends.length > 1 && this.#coded + samples >= boundary;
    const frame = codec.next(this.#ahead, Math.floor(this.#spareBytes), isSeam);
    this.#spareBytes -= frame.length;
    for (const data of this.joiner.add(frame, this.#coded >= boundary)) this.#add(data);
  }

  #add(data: Uint8Array): void {
    for (const packet of this.#links.add(data, this.#delay)) {
      this.onPacket?.(packet);
      this.#packets.push(packet);
    }
  }
}

/** The bitrate of opusenc: 64 kbit/s for each stream and 32 more for a pair, and less below 44.1 kHz. */
export function usualBitrate(
  { streams, coupledStreams }: { streams: number; coupledStreams: number },
  inputRate: number,
): number {
  const kilohertz = Math.min(Math.max(Math.floor((inputRate < 44100 ? inputRate : 48000) / 1000) + 1, 8), 48);
  return Math.round(((64000 * streams + 32000 * coupledStreams) * (kilohertz + 16)) / 64);
}
