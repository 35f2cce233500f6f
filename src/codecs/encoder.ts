import { checkByteArray } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import { warnOfUnread, watchFrameOptions } from '../../bindings/options.js';
import { FrameBuffer } from '../pcm/frame-buffer.js';
import type { FrameOptions, Pcm } from '../pcm/pcm-layout.js';
import { Codec } from './codec.js';

/** @internal */
export function checkCapacity(capacity: number, bytes: number): void {
  if (capacity < bytes)
    throw new CodecError(
      'invalid-argument',
      `The target must hold a packet of ${bytes} bytes, but holds ${capacity}.`,
    );
}

/** The shape of every packet encoder. */
export abstract class Encoder extends Codec {
  /** The samples of each channel in a frame. */
  abstract readonly frameSize: number;
  /** The samples of each channel by which decoded audio lags the input. */
  abstract readonly delay: number;
  /** Bits per second, for all channels together. It may change at every frame. */
  abstract bitrate: number;
  /** A target of this size holds any packet. */
  abstract readonly maxPacketBytes: number;

  #buffer: FrameBuffer | undefined;
  #started = false;

  /**
   * @internal Encodes the frame that `layout` describes, and returns the packet's length. At the end of a stream,
   * `remainder` is the samples of each channel that were waiting, for a codec that can leave out the silence after them.
   */
  protected abstract encodeFrame(output: number, capacity: number, remainder?: number): number;
  /** @internal */
  protected abstract resetState(): void;

  /** Encodes exactly one frame. */
  encode(pcm: Pcm, options?: FrameOptions): Uint8Array<ArrayBuffer> {
    this.#load(pcm, options);
    return this.#packet();
  }

  /** Encodes exactly one frame to the start of `target`, and returns the length. It allocates nothing. */
  encodeInto(pcm: Pcm, target: Uint8Array, options?: FrameOptions): number {
    const { heap } = this.state;
    this.#load(pcm, options);
    const capacity = Math.min(checkByteArray('The target', target).length, this.maxPacketBytes);
    const output = heap.packets.reserve(capacity);
    const length = this.encodeFrame(output, capacity);
    this.#started = true;
    heap.take(output, length, target);
    return length;
  }

  /** Takes PCM of any length, and returns the packets that it completes. The remainder is kept. */
  push(pcm: Pcm): Uint8Array<ArrayBuffer>[] {
    this.checkAlive();
    this.layout.inspect('The PCM', pcm);
    const buffer = this.#frameBuffer();
    const packets: Uint8Array<ArrayBuffer>[] = [];
    buffer.append(pcm, this.layout, () => packets.push(this.#packetOf(buffer)));
    return packets;
  }

  /**
   * Ends the stream: adds the silence that brings the remainder and the delay out, and returns those
   * packets. The encoder is then ready for a new stream.
   */
  flush(): Uint8Array<ArrayBuffer>[] {
    this.checkAlive();
    const buffer = this.#frameBuffer();
    const waiting = Math.ceil(buffer.length / this.channels);
    const count = this.#started || waiting > 0 ? Math.ceil((waiting + this.delay) / this.frameSize) : 0;
    const packets = Array.from({ length: count }, () => {
      buffer.pad();
      return this.#packetOf(buffer, waiting);
    });
    this.reset();
    return packets;
  }

  reset(): void {
    this.checkAlive();
    this.#buffer?.clear();
    this.#started = false;
    this.resetState();
  }

  override dispose(): void {
    this.#buffer?.dispose();
    super.dispose();
  }

  /** @internal */
  protected checkNothingWaits(): void {
    if (this.#buffer?.isEmpty !== false) return;
    throw new CodecError(
      'invalid-argument',
      'Samples from push() are still waiting. Go on with push(), or call flush().',
    );
  }

  /** @internal Takes over the samples that wait in `other`. */
  protected continueFrom(other: Encoder): void {
    this.#started = other.#started;
    if (other.#buffer?.isEmpty === false) this.#frameBuffer().copyFrom(other.#buffer);
  }

  #frameBuffer(): FrameBuffer {
    if (this.#buffer?.capacity !== this.frameSize * this.channels) {
      const buffer = new FrameBuffer(this.state.heap, this.frameSize, this.channels);
      this.#buffer?.dispose();
      this.#buffer = buffer;
    }
    return this.#buffer;
  }

  #load(pcm: Pcm, options: FrameOptions | undefined): void {
    this.checkAlive();
    const { layout, frameSize } = this;
    const watched = watchFrameOptions(this.constructor, options);
    layout.inspect('The PCM', pcm, watched);
    if (watched !== options) warnOfUnread(watched as object);
    layout.checkLength('A frame', frameSize, true, ' For PCM of any length, use push().');
    this.checkNothingWaits();
    layout.reserve(frameSize);
    layout.copyIn(pcm, frameSize);
  }

  #packetOf(buffer: FrameBuffer, remainder?: number): Uint8Array<ArrayBuffer> {
    this.layout.setInterleavedFloats(buffer.address, buffer.shorts);
    return this.#packet(remainder);
  }

  #packet(remainder?: number): Uint8Array<ArrayBuffer> {
    const { heap } = this.state;
    const output = heap.packets.reserve(this.maxPacketBytes);
    const length = this.encodeFrame(output, this.maxPacketBytes, remainder);
    this.#started = true;
    return heap.copyBytes(output, length);
  }
}
