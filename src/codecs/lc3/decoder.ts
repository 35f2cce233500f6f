import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { MIN_FRAME_BYTES } from '../../../bindings/lc3/mode.js';
import { Lc3States } from '../../../bindings/lc3/states.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { checkPacket, type DecodeFrameOptions } from '../decoder.js';
import { FixedFrameDecoder } from '../fixed-frame-decoder.js';
import { frameBytesOf, Lc3Config, type Lc3Options } from './config.js';
import { PacketCutter } from './packet-cutter.js';

/** The frames of all channels in a row, or each apart, with `null` for a channel whose frame was lost. */
export type Lc3Packet = BytesLike | readonly (BytesLike | null)[];

/** Decodes LC3 packets, whose size may change at every frame. A damaged frame is concealed. */
export class Lc3Decoder extends FixedFrameDecoder<Lc3Packet> {
  readonly config: Lc3Config;
  /** The samples of each channel that a packet gives. */
  readonly frameSize: number;
  /** The samples of each channel by which the output lags the encoder's input. */
  readonly delay: number;
  readonly #states: Lc3States;
  /** The size of each channel's loaded frame: 0 if it was lost. */
  readonly #frameBytes: number[] = [];
  /** Where each channel's first loaded frame is. */
  readonly #addresses: number[] = [];
  /** The bytes from a channel's frame to its next, or 0 if no other channel's frames lie between. */
  #step = 0;
  /** The `packetBytes` option, or 0. */
  readonly #packetBytes: number;
  readonly #cutter: PacketCutter;

  constructor(options: Lc3Options) {
    options = watchOptions(options);
    const config = new Lc3Config(options);
    const states = new Lc3States('decoder', config.mode, config.pcmMode, config.channels);
    super(states, config.sampleRate, config.channels, options.pcmFormat);
    this.config = config;
    this.frameSize = config.frameSize;
    this.delay = config.delay;
    this.#states = states;
    this.#packetBytes = options.packetBytes ?? 0;
    this.#cutter = new PacketCutter(options, config);
    warnOfUnread(options);
  }

  /** The bytes given to `push` that wait for the rest of their packet. */
  get pendingBytes(): number {
    return this.#cutter.pendingBytes;
  }

  /**
   * Takes a stream of equal packets, cut anywhere, and returns the interleaved samples of each packet
   * that it completes. It needs the `packetBytes` or the `bitrate` option.
   */
  push(bytes: BytesLike): Float32Array<ArrayBuffer>[] {
    this.checkAlive();
    return this.#cutter.push(bytes, (packet) => this.decode(packet));
  }

  /** @internal */
  protected loadFrames(packet: Lc3Packet | null, options: DecodeFrameOptions | undefined): number {
    const { channels } = this;
    const { heap } = this.#states;
    const sizes = this.#frameBytes;
    const isApart = Array.isArray(packet);
    if (isApart && packet.length !== channels)
      throw wrongArgument('An array of frames', `of length ${channels}`, packet);
    // Channels that come apart are copied in one after the other, and whole packets as one part.
    const parts = isApart ? channels : 1;
    let count = 0;
    let total = 0;
    for (let part = 0; part < parts; part++) {
      const { length } = checkPacket(isApart ? packet[part] : packet);
      const found = this.countPackets(length, frameBytesOf(this.#packetBytes, parts, part), options);
      if (found && count && found !== count)
        throw new CodecError('invalid-data', `One channel has ${count} frames, and another ${found}.`);
      sizes[part] = found && this.#checkSize(length / found, channels / parts);
      count ||= found;
      total += length;
    }
    let address = heap.packets.reserve(total);
    const packetBytes = sizes[0];
    for (let channel = 0; channel < channels; channel++) {
      if (channel < parts) heap.put(checkPacket(isApart ? packet[channel] : packet), address);
      if (!isApart) sizes[channel] = frameBytesOf(packetBytes, channels, channel);
      this.#addresses[channel] = address;
      address += sizes[channel] * (isApart ? count : 1);
    }
    this.#step = isApart ? 0 : packetBytes;
    return count;
  }

  #checkSize(bytes: number, channels: number): number {
    const least = channels * MIN_FRAME_BYTES;
    const most = channels * this.config.mode.maxBytes;
    if (bytes >= least && bytes <= most) return bytes;
    throw new CodecError(
      'invalid-data',
      `An LC3 packet of ${channels} channel${channels > 1 ? 's' : ''} has ${least} to ${most} bytes, but this one has ` +
        `${bytes}. Pass null to conceal it, or use push() for a stream that is cut anywhere.`,
    );
  }

  /** @internal */
  protected decodeFrame(pcm: number, index: number): boolean {
    const { format, stride, channelStep } = this.layout;
    const states = this.#states;
    let concealed = 0;
    for (let channel = 0; channel < this.channels; channel++) {
      const bytes = this.#frameBytes[channel];
      const frame = this.#addresses[channel] + index * (this.#step || bytes);
      concealed |= states.wasm.decode(
        states.of(channel),
        frame,
        bytes,
        format,
        pcm + channel * channelStep,
        stride,
      );
    }
    return concealed !== 0;
  }

  /** @internal */
  protected resetState(): void {
    this.#states.reset();
    this.#cutter.pendingBytes = 0;
  }
}
