import { checkInteger } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { warnOfUnread, watchFrameOptions } from '../../bindings/options.js';
import { asBytes, type BytesLike } from '../../bindings/typed-arrays.js';
import type { FrameOptions, Pcm } from '../pcm/pcm-layout.js';
import { Codec } from './codec.js';

export interface DecodeFrameOptions extends FrameOptions {
  /** The samples of each channel that were lost, up to a minute's. By default, those of one packet. */
  readonly frames?: number;
}

const LOST = /* @__PURE__ */ new Uint8Array(0);

/** @internal Returns the bytes, of which a lost packet has none. */
export function checkPacket(packet: unknown): Uint8Array {
  const bytes = packet === null ? LOST : asBytes(packet);
  if (bytes) return bytes;
  throw wrongArgument('The packet', 'a Uint8Array, DataView or ArrayBuffer, or null for a lost one', packet);
}

/** The shape of every packet decoder. A packet that is `null` or empty was lost, and is concealed. */
export abstract class Decoder<
  Packet = BytesLike,
  Options extends FrameOptions = DecodeFrameOptions,
> extends Codec {
  #concealed = false;

  /** @internal Checks a packet and copies it in. Returns the samples of each channel that it will give. */
  protected abstract loadPacket(packet: Packet | null, options: Options | undefined): number;
  /** @internal Decodes the loaded packet to where `layout` says. Returns whether it was concealed. */
  protected abstract decodePacket(room: number): boolean;
  /** @internal */
  protected abstract resetState(): void;

  /** @internal The samples of each channel that are written to give `frames`. Those beyond are dropped. */
  protected roomFor(frames: number): number {
    return frames;
  }

  /** @internal */
  protected checkLoss(frames: number): number {
    return checkInteger('frames', frames, 0, 60 * this.sampleRate);
  }

  /** Whether the last packet was lost or damaged, so that its audio was made up. */
  get concealed(): boolean {
    return this.#concealed;
  }

  /** Returns interleaved samples. */
  decode(packet: Packet | null, options?: Omit<Options, 'stride'>): Float32Array<ArrayBuffer> {
    this.checkAlive();
    const { heap } = this.state;
    const watched = watchFrameOptions(this.constructor, options as Options | undefined);
    const frames = this.loadPacket(packet, watched);
    if (watched !== options) warnOfUnread(watched as object);
    const room = this.roomFor(frames);
    const address = heap.samples.reserve(4 * room * this.channels);
    this.layout.setInterleavedFloats(address);
    this.#concealed = this.decodePacket(room);
    return heap.copyFloats(address, frames * this.channels);
  }

  /**
   * Decodes to the start of `target`, whose type picks the sample format, and returns the samples of
   * each channel. It allocates nothing.
   */
  decodeInto(packet: Packet | null, target: Pcm, options?: Options): number {
    this.checkAlive();
    const { layout } = this;
    const watched = watchFrameOptions(this.constructor, options);
    layout.inspect('The target', target, watched);
    const frames = this.loadPacket(packet, watched);
    if (watched !== options) warnOfUnread(watched as object);
    layout.checkLength('The target', frames, false);
    const room = this.roomFor(frames);
    layout.reserve(room);
    if (layout.hasGaps) layout.copyIn(target, frames);
    this.#concealed = this.decodePacket(room);
    layout.copyOut(target, frames);
    return frames;
  }

  /** @internal */
  protected continueFrom(other: Decoder<Packet, Options>): void {
    this.#concealed = other.#concealed;
  }

  reset(): void {
    this.checkAlive();
    this.#concealed = false;
    this.resetState();
  }
}
