import { SAMPLE_BYTES } from '../../bindings/pcm-format.js';
import type { BytesLike } from '../../bindings/typed-arrays.js';
import { type DecodeFrameOptions, Decoder } from './decoder.js';

/** A decoder whose frames all have one duration. A call decodes or conceals any number of them. */
export abstract class FixedFrameDecoder<
  Packet = BytesLike,
  Options extends DecodeFrameOptions = DecodeFrameOptions,
> extends Decoder<Packet, Options> {
  /** The samples of each channel that a packet gives. */
  abstract readonly frameSize: number;

  #sizesVary = false;

  /** @internal Checks the packets and copies them in. Returns how many there are, which for a loss is 0. */
  protected abstract loadFrames(packet: Packet | null, options: Options | undefined): number;
  /** @internal Decodes the loaded packet number `index` to `pcm`. Returns whether it was concealed. */
  protected abstract decodeFrame(pcm: number, index: number): boolean;

  /** @internal */
  protected loadPacket(packet: Packet | null, options: Options | undefined): number {
    return (
      this.loadFrames(packet, options) * this.frameSize || this.checkLoss(options?.frames ?? this.frameSize)
    );
  }

  /** @internal */
  protected override roomFor(frames: number): number {
    return Math.ceil(frames / this.frameSize) * this.frameSize;
  }

  /** @internal */
  protected decodePacket(room: number): boolean {
    const { address, stride, format } = this.layout;
    let concealed = false;
    for (let at = 0; at < room; at += this.frameSize)
      if (this.decodeFrame(address + at * stride * SAMPLE_BYTES[format], at / this.frameSize))
        concealed = true;
    return concealed;
  }

  /**
   * @internal How many packets `bytes` are. Packets may change their size, so only a multiple of the stated
   * `packetBytes` counts as several. Not even that does where the caller says with `frames` that it is one, or
   * once a packet of another size has come.
   */
  protected countPackets(
    bytes: number,
    packetBytes: number | undefined,
    options: Options | undefined,
  ): number {
    if (bytes % (packetBytes ?? 1)) this.#sizesVary = true;
    const isRun = packetBytes && !this.#sizesVary && options?.frames !== this.frameSize;
    return isRun ? bytes / packetBytes : Math.sign(bytes);
  }
}
