import { wrongArgument } from '../../bindings/error.js';
import { isBytes } from '../../bindings/typed-arrays.js';
import { Codec } from './codec.js';
import type { FrameOptions, Pcm } from './pcm-layout.js';

/** @internal Returns the length, which for a lost packet is 0. */
export function checkPacket(packet: Uint8Array | null): number {
  if (packet !== null && !isBytes(packet))
    throw wrongArgument('The packet', 'a Uint8Array, or null for a lost one', packet);
  return packet?.length ?? 0;
}

/** The shape of every packet decoder. A packet that is `null` or empty was lost, and is concealed. */
export abstract class Decoder<
  Packet = Uint8Array,
  Options extends FrameOptions = FrameOptions,
> extends Codec {
  #concealed = false;

  /** @internal Checks a packet and copies it in. Returns the samples of each channel that it will give. */
  protected abstract loadPacket(packet: Packet | null, options: Options | undefined): number;
  /** @internal Decodes the loaded packet to where `layout` says. Returns whether it was concealed. */
  protected abstract decodePacket(frames: number): boolean;
  /** @internal */
  protected abstract resetState(): void;

  /** Whether the last packet was lost or damaged, so that its audio was made up. */
  get concealed(): boolean {
    return this.#concealed;
  }

  /** Returns interleaved samples. */
  decode(packet: Packet | null, options?: Omit<Options, 'stride'>): Float32Array<ArrayBuffer> {
    this.checkAlive();
    const { heap } = this.state;
    const frames = this.loadPacket(packet, options as Options | undefined);
    const address = heap.samples.reserve(4 * frames * this.channels);
    this.layout.setInterleavedFloats(address);
    this.#concealed = this.decodePacket(frames);
    return heap.copyFloats(address, frames * this.channels);
  }

  /**
   * Decodes to the start of `target`, whose type picks the sample format, and returns the samples of
   * each channel. It allocates nothing.
   */
  decodeInto(packet: Packet | null, target: Pcm, options?: Options): number {
    this.checkAlive();
    const { layout } = this;
    layout.inspect('The target', target, options);
    const frames = this.loadPacket(packet, options);
    layout.checkLength('The target', frames, false);
    layout.reserve(frames);
    if (layout.hasGaps) layout.copyIn(target, frames);
    this.#concealed = this.decodePacket(frames);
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
