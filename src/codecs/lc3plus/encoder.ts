import { checkChoice, checkInteger } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { widestBandwidthHz } from '../../../bindings/lc3plus/mode.js';
import { Lc3plusState } from '../../../bindings/lc3plus/states.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { checkCapacity, Encoder } from '../encoder.js';
import { Lc3plusConfig, type Lc3plusOptions, type ProtectionMode } from './config.js';

export interface Lc3plusEncoderOptions extends Lc3plusOptions {
  /** The protection mode to ask of the other end, in every protected packet. 1 by default. */
  readonly modeRequest?: ProtectionMode;
  /** Leaves out what lies above this frequency. Not in high resolution. */
  readonly bandwidthHz?: number;
  /** The channels, counted from 0, that hold low-frequency effects. */
  readonly lfeChannels?: readonly number[];
}

function checkLfeChannels(list: unknown, channels: number): readonly number[] {
  if (!Array.isArray(list)) throw wrongArgument('lfeChannels', 'an array of channel numbers', list);
  return Object.freeze(
    Array.from(list, (channel) => checkInteger('An LFE channel', channel, 0, channels - 1)),
  );
}

/** Encodes frames of PCM to LC3plus packets. All that can be set may change at every frame. */
export class Lc3plusEncoder extends Encoder {
  readonly config: Lc3plusConfig;
  readonly frameSize: number;
  readonly delay: number;
  readonly maxPacketBytes: number;
  readonly lfeChannels: readonly number[];
  /** @internal While it is set, packets tell their decoder to conceal them. */
  marksLoss = false;
  readonly #state: Lc3plusState;
  #packetBytes: number;
  #protectionMode: 0 | ProtectionMode;
  #modeRequest: ProtectionMode = 1;
  #bandwidthHz: number | undefined;

  constructor(options: Lc3plusEncoderOptions) {
    options = watchOptions(options);
    const config = new Lc3plusConfig(options);
    const lfeChannels = checkLfeChannels(options.lfeChannels ?? [], config.channels);
    const state = new Lc3plusState('encoder', config.mode, config.channels);
    super(state, config.sampleRate, config.channels, options.pcmFormat);
    this.config = config;
    this.frameSize = config.frameSize;
    this.delay = config.delay;
    this.maxPacketBytes = config.maxPacketBytes;
    this.lfeChannels = lfeChannels;
    this.#state = state;
    this.#packetBytes = config.packetBytes;
    this.#protectionMode = options.protectionMode ?? 0;
    this.modeRequest = options.modeRequest ?? 1;
    this.bandwidthHz = options.bandwidthHz;
    warnOfUnread(options);
  }

  /** The bitrate of the next packet, protection included. Setting it rounds down to whole bytes. */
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

  /** A decoder has to know whether there is protection, so a stream cannot change to or from 0. */
  get protectionMode(): 0 | ProtectionMode {
    return this.#protectionMode;
  }

  set protectionMode(mode: 0 | ProtectionMode) {
    this.checkAlive();
    const context = ` in a stream that started ${this.config.protected ? 'with' : 'without'} protection`;
    this.#protectionMode = checkChoice(
      'protectionMode',
      mode,
      this.config.protected ? ([1, 2, 3, 4] as const) : [0],
      context,
    );
    this.#configure();
  }

  get modeRequest(): ProtectionMode {
    return this.#modeRequest;
  }

  set modeRequest(mode: ProtectionMode) {
    this.checkAlive();
    this.#modeRequest = checkInteger('modeRequest', mode, 1, 4) as ProtectionMode;
    this.#configure();
  }

  /** `undefined` leaves the bandwidth to the signal. */
  get bandwidthHz(): number | undefined {
    return this.#bandwidthHz;
  }

  set bandwidthHz(hertz: number | undefined) {
    this.checkAlive();
    if (hertz !== undefined) {
      if (this.config.highResolution)
        throw wrongArgument('bandwidthHz', 'left out in high resolution', hertz);
      checkInteger('bandwidthHz', hertz, 1, widestBandwidthHz(this.sampleRate));
    }
    this.#bandwidthHz = hertz;
    this.#configure();
  }

  #configure(): void {
    const { wasm, address } = this.#state;
    wasm.configure(address, this.#protectionMode, this.#modeRequest - 1, this.#bandwidthHz ?? 0);
    for (const channel of this.lfeChannels) wasm.setLfe(address, channel, true);
  }

  /** @internal */
  protected encodeFrame(output: number, capacity: number): number {
    const { format, address, stride, channelStep } = this.layout;
    const state = this.#state;
    const bytes = this.#packetBytes;
    checkCapacity(capacity, bytes);
    state.wasm.encode(state.address, format, address, stride, channelStep, bytes, this.marksLoss, output);
    return bytes;
  }

  /** @internal */
  protected resetState(): void {
    this.#state.reset();
    this.#configure();
  }
}
