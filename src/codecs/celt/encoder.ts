import { CeltState, MAX_BITRATE } from '../../../bindings/celt/state.js';
import { checkBoolean, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { checkCapacity, Encoder } from '../encoder.js';
import { type CeltOptions, checkFormat } from './options.js';

export interface CeltEncoderOptions extends CeltOptions {
  /** 64000 for each channel by default, or as much more as packets of 8 bytes need. */
  readonly bitrate?: number;
  /** Whether packets vary in size around the bitrate. Off by default. */
  readonly vbr?: boolean;
  /** From 0 to 10, the default. Up to 2 there is no pitch search. */
  readonly complexity?: number;
  /** What a frame may depend on: 0 for nothing, 1 for the last frame's energies, and 2, the default, for its audio too. */
  readonly prediction?: number;
}

const MIN_PACKET_BYTES = 8;

/** Encodes frames of PCM to CELT 0.8.1 packets. */
export class CeltEncoder extends Encoder {
  readonly frameSize: number;
  readonly delay: number;
  readonly maxPacketBytes: number;
  readonly #state: CeltState;
  readonly #shift: number;
  #bitrate = 0;
  #vbr = false;

  constructor(options: CeltEncoderOptions) {
    options = watchOptions(options);
    const [mode, channels] = checkFormat(options, ['bitrate', 'vbr', 'complexity', 'prediction']);
    const state = new CeltState('encoder', mode, channels);
    super(state, mode.sampleRate, channels, options.pcmFormat);
    this.frameSize = mode.frameSize;
    this.delay = mode.overlap;
    this.maxPacketBytes = this.#bytesFor(MAX_BITRATE);
    this.#state = state;
    this.#shift = mode.shiftOf(mode.frameSize);
    this.bitrate = options.bitrate ?? Math.max(64000 * channels, this.#bitrateFor(MIN_PACKET_BYTES));
    this.vbr = options.vbr ?? false;
    this.complexity = options.complexity ?? 10;
    this.prediction = options.prediction ?? 2;
    warnOfUnread(options);
  }

  /** Without `vbr`, it is rounded down to whole bytes in a packet. */
  get bitrate(): number {
    return this.#vbr ? this.#bitrate : this.#bitrateFor(this.#bytesFor(this.#bitrate));
  }

  set bitrate(bitrate: number) {
    this.checkAlive();
    this.#bitrate = checkNumber('bitrate', bitrate, this.#bitrateFor(MIN_PACKET_BYTES), MAX_BITRATE);
    this.#state.setVariableBitrate(this.#vbr ? bitrate : 0);
  }

  get vbr(): boolean {
    return this.#vbr;
  }

  set vbr(enabled: boolean) {
    this.checkAlive();
    this.#vbr = checkBoolean('vbr', enabled);
    this.bitrate = this.#bitrate;
  }

  get complexity(): number {
    return this.#state.complexity;
  }

  set complexity(complexity: number) {
    this.checkAlive();
    this.#state.complexity = checkInteger('complexity', complexity, 0, 10);
  }

  get prediction(): number {
    return this.#state.prediction;
  }

  set prediction(prediction: number) {
    this.checkAlive();
    this.#state.prediction = checkInteger('prediction', prediction, 0, 2);
  }

  /** @internal With `vbr`, a smaller target is a ceiling. */
  protected encodeFrame(output: number, capacity: number): number {
    const { format, address, stride, channelStep } = this.layout;
    const state = this.#state;
    const bytes = this.#vbr ? Math.max(capacity, MIN_PACKET_BYTES) : this.#bytesFor(this.#bitrate);
    checkCapacity(capacity, bytes);
    state.heap.wasm.take(state.address, this.#shift, 0, format, address, stride, channelStep);
    return state.encode(this.#shift, output, bytes, false);
  }

  /** @internal */
  protected resetState(): void {
    this.#state.reset();
  }

  #bytesFor(bitrate: number): number {
    return Math.floor((bitrate * this.frameSize) / (8 * this.sampleRate));
  }

  #bitrateFor(bytes: number): number {
    return Math.ceil((8 * bytes * this.sampleRate) / this.frameSize);
  }
}
