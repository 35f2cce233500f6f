import { PacketJoiner } from '../../../codecs/opus/joiner.js';
import type { LookaheadEncoder } from '../../../codecs/opus/lookahead-encoder.js';
import { newPlanes } from '../../../codecs/pcm/planes.js';
import { RateConverter, resampledLength } from '../../../codecs/pcm/rate-converter.js';
import { Tail } from '../../../codecs/pcm/tail.js';
import { type LinkOutput, OpusChain } from './chain.js';

/** From audio at any rate, in the stream's order of channels, to the pages of Ogg Opus. */
export class OggOpusEncoder {
  readonly codec: LookaheadEncoder;
  readonly chain: OpusChain;
  /** How far the encoder looks ahead, in samples at 48 kHz. */
  decisionDelay = 96000;
  /** The bytes that a frame may take on average, at any point of the stream. */
  frameBudget = Number.POSITIVE_INFINITY;
  joiner: PacketJoiner = new PacketJoiner(1);
  readonly #inputRate: number;
  readonly #converter: RateConverter | undefined;
  readonly #tail: Tail;
  /** The samples that were taken, and at 48 kHz those that were coded. */
  #taken = 0;
  #coded = 0;
  #spareBytes = 0;

  /** The codec then belongs to this object. */
  constructor(codec: LookaheadEncoder, inputRate: number, output: LinkOutput) {
    const { sampleRate, channels } = codec;
    this.codec = codec;
    this.chain = new OpusChain(output, () => (48000 / sampleRate) * codec.delay);
    this.#inputRate = inputRate;
    this.#converter =
      inputRate === sampleRate ? undefined : new RateConverter(inputRate, sampleRate, channels);
    this.#tail = new Tail(channels);
  }

  write(planes: readonly Float32Array[]): void {
    const { codec } = this;
    this.#taken += planes[0].length;
    this.#tail.add(planes);
    // Audio of a low rate grows on its way to 48 kHz, so it goes in pieces.
    for (let at = 0; at < planes[0].length; at += this.#inputRate) {
      this.#append(planes.map((plane) => plane.subarray(at, at + this.#inputRate)));
      while (codec.waiting >= codec.frameSize + this.#ahead) this.#encodeFrame();
    }
  }

  /** What is written from now on, after `pending` more samples, goes into a new link. */
  startLink(output: LinkOutput, pending = 0): void {
    this.chain.cut(this.#positionOf(this.#taken + pending), output);
  }

  end(): void {
    const { codec, chain } = this;
    chain.cut(this.#positionOf(this.#taken));
    this.#append(this.#tail.extrapolate(Math.ceil(this.#inputRate / 200)));
    if (this.#converter) codec.append(this.#converter.flush());
    while (!chain.ended) {
      if (codec.waiting < codec.frameSize) codec.append(newPlanes(codec.channels, codec.frameSize));
      this.#encodeFrame();
    }
  }

  dispose(): void {
    this.#converter?.dispose();
    this.codec.dispose();
  }

  /** Rounded up, so that a decoder which goes back to the input's rate and rounds down has the exact length. */
  #positionOf(frames: number): number {
    return resampledLength(frames, this.#inputRate, 48000, Math.ceil);
  }

  get #ahead(): number {
    return Math.ceil((this.decisionDelay * this.codec.sampleRate) / 48000);
  }

  #append(planes: readonly Float32Array[]): void {
    this.codec.append(this.#converter?.push(planes) ?? planes);
  }

  #encodeFrame(): void {
    const { codec, chain } = this;
    const samples = 48 * codec.frameDurationMs;
    const { granule, seam } = chain.boundary;
    this.#coded += samples;
    this.#spareBytes += this.frameBudget;
    // The frames at a seam do not lean on earlier ones, so the next link's decoder is soon in step.
    const frame = codec.next(
      this.#ahead,
      Math.floor(this.#spareBytes),
      seam && this.#coded + samples >= granule,
    );
    this.#spareBytes -= frame.length;
    for (const packet of this.joiner.add(frame, this.#coded >= granule)) chain.add(packet);
  }
}

/** That of opusenc: 64 kbit/s for each stream and 32 more for a pair, and less below 44.1 kHz. */
export function usualBitrate(
  { streams, coupledStreams }: { streams: number; coupledStreams: number },
  inputRate: number,
): number {
  const kilohertz = Math.min(Math.max(Math.floor((inputRate < 44100 ? inputRate : 48000) / 1000) + 1, 8), 48);
  return Math.round(((64000 * streams + 32000 * coupledStreams) * (kilohertz + 16)) / 64);
}
