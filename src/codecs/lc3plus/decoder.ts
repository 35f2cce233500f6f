import { checkBoolean } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { MIN_FRAME_BYTES } from '../../../bindings/lc3/mode.js';
import { MAX_FRAME_BYTES, MAX_SLOT_BYTES, MIN_SLOT_BYTES } from '../../../bindings/lc3plus/mode.js';
import {
  type ChannelReport,
  CONCEALED,
  Lc3plusState,
  PARTLY_CONCEALED,
} from '../../../bindings/lc3plus/states.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { checkPacket, type DecodeFrameOptions } from '../decoder.js';
import { FixedFrameDecoder } from '../fixed-frame-decoder.js';
import { PacketCutter } from '../lc3/packet-cutter.js';
import { Lc3plusConfig, type Lc3plusOptions, type ProtectionMode } from './config.js';

export interface Lc3plusFrameOptions extends DecodeFrameOptions {
  /** The packet is a narrower copy that stands in for a lost one, so what lies above it is concealed. */
  readonly redundant?: boolean;
}

/** What the channel decoder made of a packet. */
export interface ProtectionReport {
  /** The mode that the packet came in. `undefined` if it was lost or could not be repaired. */
  readonly mode: ProtectionMode | undefined;
  /** In those channels that could be corrected. */
  readonly correctedBits: number;
  /** The weakest mode that would have been enough, or `undefined` if none would. */
  readonly sufficientMode: ProtectionMode | undefined;
  /** The mode that the sender asks to be sent, and how surely that was read. */
  readonly modeRequest: ProtectionMode;
  readonly requestConfidence: 'high' | 'medium' | 'none';
}

/** Decodes LC3plus packets, whose size and protection mode may change at every frame. Damage is concealed. */
export class Lc3plusDecoder extends FixedFrameDecoder<BytesLike, Lc3plusFrameOptions> {
  readonly config: Lc3plusConfig;
  /** The samples of each channel that a packet gives. */
  readonly frameSize: number;
  /** The samples of each channel by which the output lags the encoder's input. */
  readonly delay: number;
  readonly #state: Lc3plusState;
  readonly #isProtected: boolean;
  readonly #cutter: PacketCutter;
  readonly #packetBytes: number | undefined;
  #input = 0;
  #bytes = 0;
  #redundant = false;
  /** -1 before the first packet. */
  #outcome = -1;

  constructor(options: Lc3plusOptions) {
    options = watchOptions(options);
    const config = new Lc3plusConfig(options);
    const state = new Lc3plusState('decoder', config.mode, config.channels);
    super(state, config.sampleRate, config.channels, options.pcmFormat);
    this.config = config;
    this.frameSize = config.frameSize;
    this.delay = config.delay;
    this.#state = state;
    this.#packetBytes = options.packetBytes;
    this.#isProtected = config.protected;
    this.#cutter = new PacketCutter(options, config);
    warnOfUnread(options);
  }

  /** Whether only the upper frequencies of the last packet were made up. `concealed` is then false. */
  get partlyConcealed(): boolean {
    return this.#outcome === PARTLY_CONCEALED;
  }

  /** Of the last packet of a protected stream. */
  get report(): ProtectionReport | undefined {
    if (!this.#isProtected || this.#outcome < 0) return undefined;
    const { mode, correctedBits, sufficientModes, request } = this.channelReport;
    return {
      mode: (mode || undefined) as ProtectionMode | undefined,
      correctedBits,
      sufficientMode: ([1, 2, 3, 4] as const).find((each) => sufficientModes & (1 << (each - 1))),
      modeRequest: ((request & 3) + 1) as ProtectionMode,
      requestConfidence: (['high', 'medium', 'none'] as const)[request >> 2],
    };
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
  get channelReport(): ChannelReport {
    this.checkAlive();
    return this.#state.report;
  }

  /** @internal */
  protected loadFrames(data: BytesLike | null, options: Lc3plusFrameOptions | undefined): number {
    const { channels } = this;
    const packet = checkPacket(data);
    const count = this.countPackets(packet.length, this.#packetBytes, options);
    const bytes = count && packet.length / count;
    const isProtected = this.#isProtected;
    const least = channels * (isProtected ? MIN_SLOT_BYTES : MIN_FRAME_BYTES);
    const most = channels * (isProtected ? MAX_SLOT_BYTES : MAX_FRAME_BYTES);
    if (bytes !== 0 && (bytes < least || bytes > most)) {
      throw new CodecError(
        'invalid-data',
        `${isProtected ? 'A protected' : 'An'} LC3plus packet of ${channels} channel${channels > 1 ? 's' : ''} has ${least} to ` +
          `${most} bytes, but this one has ${bytes}. Pass null to conceal it.`,
      );
    }
    const { heap } = this.#state;
    this.#redundant = checkBoolean('redundant', options?.redundant ?? false);
    this.#input = heap.packets.reserve(packet.length);
    this.#bytes = bytes;
    heap.put(packet, this.#input);
    return count;
  }

  /** @internal */
  protected decodeFrame(pcm: number, index: number): boolean {
    const { format, stride, channelStep } = this.layout;
    const state = this.#state;
    this.#outcome = state.wasm.decode(
      state.address,
      this.#input + index * this.#bytes,
      this.#bytes,
      this.#isProtected,
      this.#redundant,
      format,
      pcm,
      stride,
      channelStep,
    );
    return this.#outcome === CONCEALED;
  }

  /** @internal */
  protected resetState(): void {
    this.#state.reset();
    this.#outcome = -1;
    this.#cutter.pendingBytes = 0;
  }
}
