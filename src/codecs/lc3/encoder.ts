import { checkBoolean, checkInteger } from '../../../bindings/checks.js';
import { Lc3States } from '../../../bindings/lc3/states.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { checkCapacity, Encoder } from '../encoder.js';
import { frameBytesOf, Lc3Config, type Lc3Options } from './config.js';

export interface Lc3EncoderOptions extends Lc3Options {
  /** Whether to search for a pitch for the long-term post-filter. On by default. */
  readonly ltpfAnalysis?: boolean;
}

/** Encodes frames of PCM to LC3 packets, in which the frames of all channels follow each other. */
export class Lc3Encoder extends Encoder {
  readonly config: Lc3Config;
  readonly frameSize: number;
  readonly delay: number;
  readonly maxPacketBytes: number;
  readonly #states: Lc3States;
  #packetBytes: number;
  #ltpfAnalysis = true;

  constructor(options: Lc3EncoderOptions) {
    options = watchOptions(options);
    const config = new Lc3Config(options);
    const states = new Lc3States('encoder', config.mode, config.pcmMode, config.channels);
    super(states, config.sampleRate, config.channels, options.pcmFormat);
    this.config = config;
    this.frameSize = config.frameSize;
    this.delay = config.delay;
    this.maxPacketBytes = config.maxPacketBytes;
    this.#states = states;
    this.#packetBytes = config.packetBytes;
    this.ltpfAnalysis = options.ltpfAnalysis ?? true;
    warnOfUnread(options);
  }

  /** The bitrate of the next packet. Setting it rounds down to whole bytes. */
  get bitrate(): number {
    return this.config.bitrateFor(this.#packetBytes);
  }

  set bitrate(bitrate: number) {
    this.packetBytes = this.config.packetBytesFor(bitrate);
  }

  /** The size of the next packet. */
  get packetBytes(): number {
    return this.#packetBytes;
  }

  set packetBytes(bytes: number) {
    this.checkAlive();
    this.#packetBytes = checkInteger('packetBytes', bytes, this.config.minPacketBytes, this.maxPacketBytes);
  }

  /** Off, encoding is faster. The post-filter helps voiced speech at low bitrates only. */
  get ltpfAnalysis(): boolean {
    return this.#ltpfAnalysis;
  }

  set ltpfAnalysis(enabled: boolean) {
    this.checkAlive();
    this.#ltpfAnalysis = checkBoolean('ltpfAnalysis', enabled);
    const states = this.#states;
    for (let channel = 0; channel < this.channels; channel++)
      states.wasm.setPitchAnalysis(states.of(channel), enabled);
  }

  /** @internal */
  protected encodeFrame(output: number, capacity: number): number {
    const { channels, layout } = this;
    const states = this.#states;
    const total = this.#packetBytes;
    checkCapacity(capacity, total);
    for (let channel = 0, frame = output; channel < channels; channel++) {
      const bytes = frameBytesOf(total, channels, channel);
      const pcm = layout.address + channel * layout.channelStep;
      states.wasm.encode(states.of(channel), layout.format, pcm, layout.stride, bytes, frame);
      frame += bytes;
    }
    return total;
  }

  /** @internal */
  protected resetState(): void {
    this.#states.reset();
    this.ltpfAnalysis = this.#ltpfAnalysis;
  }
}
