import { checkBytes } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { MIN_FRAME_BYTES } from '../../../bindings/lc3/mode.js';
import { Lc3States } from '../../../bindings/lc3/states.js';
import { isBytes } from '../../../bindings/typed-arrays.js';
import { Decoder } from '../decoder.js';
import { frameBytesOf, Lc3Config, type Lc3Options } from './config.js';
import { PacketCutter } from './packet-cutter.js';

/** The frames of all channels in a row, or each apart, with `null` for a channel whose frame was lost. */
export type Lc3Packet = Uint8Array | readonly (Uint8Array | null)[];

/** Decodes LC3 packets, whose size may change at every frame. A damaged frame is concealed. */
export class Lc3Decoder extends Decoder<Lc3Packet> {
  readonly config: Lc3Config;
  /** The samples of each channel that a packet gives. */
  readonly frameSize: number;
  /** The samples of each channel by which the output lags the encoder's input. */
  readonly delay: number;
  readonly #states: Lc3States;
  /** The size of each channel's loaded frame: 0 if it was lost. */
  readonly #frameBytes: Uint16Array;
  #frames = 0;
  readonly #maxFrameBytes: number;
  readonly #cutter: PacketCutter;

  constructor(options: Lc3Options) {
    const config = new Lc3Config(options);
    const states = new Lc3States('decoder', config.mode, config.pcmMode, config.channels);
    super(states, config.sampleRate, config.channels, options.pcmFormat);
    this.config = config;
    this.frameSize = config.frameSize;
    this.delay = config.delay;
    this.#states = states;
    this.#frameBytes = new Uint16Array(config.channels);
    this.#maxFrameBytes = config.mode.maxBytes;
    this.#cutter = new PacketCutter(options, config);
  }

  /** The bytes given to `push` that wait for the rest of their packet. */
  get pendingBytes(): number {
    return this.#cutter.pendingBytes;
  }

  /**
   * Takes a stream of equal packets, cut anywhere, and returns the interleaved samples of each packet
   * that it completes. It needs the `packetBytes` or the `bitrate` option.
   */
  push(bytes: Uint8Array): Float32Array<ArrayBuffer>[] {
    this.checkAlive();
    return this.#cutter.push(bytes, (packet) => this.decode(packet));
  }

  /** @internal */
  protected loadPacket(packet: Lc3Packet | null): number {
    const { channels } = this;
    const { heap } = this.#states;
    const sizes = this.#frameBytes;
    this.#frames = heap.packets.reserve(channels * this.#maxFrameBytes);
    if (packet === null || isBytes(packet)) {
      const total = this.#load(packet, channels, this.#frames);
      for (let channel = 0; channel < channels; channel++)
        sizes[channel] = frameBytesOf(total, channels, channel);
    } else if (Array.isArray(packet) && packet.length === channels) {
      for (let channel = 0, address = this.#frames; channel < channels; address += sizes[channel++]) {
        const frame = packet[channel];
        sizes[channel] = this.#load(
          frame === null ? null : checkBytes("A channel's frame", frame),
          1,
          address,
        );
      }
    } else {
      throw wrongArgument(
        'The packet',
        `a Uint8Array, null for a lost one, or an array of ${channels} such frames`,
        packet,
      );
    }
    return this.frameSize;
  }

  #load(bytes: Uint8Array | null, channels: number, address: number): number {
    if (bytes === null || bytes.length === 0) return 0;
    const least = channels * MIN_FRAME_BYTES;
    const most = channels * this.#maxFrameBytes;
    if (bytes.length < least || bytes.length > most) {
      throw new CodecError(
        'invalid-data',
        `An LC3 packet of ${channels} channel${channels > 1 ? 's' : ''} has ${least} to ${most} bytes, but this one has ` +
          `${bytes.length}. Pass null to conceal it, or use push() for a stream that is cut anywhere.`,
      );
    }
    this.#states.heap.put(bytes, address);
    return bytes.length;
  }

  /** @internal */
  protected decodePacket(): boolean {
    const { layout } = this;
    const states = this.#states;
    let concealed = 0;
    for (let channel = 0, frame = this.#frames; channel < this.channels; channel++) {
      const bytes = this.#frameBytes[channel];
      const pcm = layout.address + channel * layout.channelStep;
      concealed |= states.wasm.decode(states.of(channel), frame, bytes, layout.format, pcm, layout.stride);
      frame += bytes;
    }
    return concealed !== 0;
  }

  /** @internal */
  protected resetState(): void {
    this.#states.reset();
    this.#cutter.pendingBytes = 0;
  }
}
