import { checkChoice, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { QcelpState } from '../../../bindings/qcelp/state.js';
import { checkCapacity, Encoder } from '../encoder.js';
import { checkFormat, DELAY, type QcelpOptions, type QcelpRate, RATES } from './options.js';
import { FRAME_SIZE, MAX_PACKET_BYTES, packetBytesOf, SAMPLE_RATE } from './packets.js';

export interface QcelpEncoderSettings {
  /** From 0, the default, to 4. Each mode gives more of the speech a lower rate. */
  readonly reducedRateMode?: number;
  /** 'eighth' by default, which is for background noise. */
  readonly minRate?: QcelpRate;
  /** 'full' by default. */
  readonly maxRate?: QcelpRate;
}

export interface QcelpEncoderOptions extends QcelpOptions, QcelpEncoderSettings {
  /** Another way to set `maxRate`. */
  readonly bitrate?: number;
}

const BITRATES = [1000, 2700, 6200, 13300];

function numberOf(name: string, rate: QcelpRate): number {
  return RATES.indexOf(checkChoice(name, rate, RATES)) + 1;
}

/** Encodes frames of speech to QCELP 13k packets, each of which starts with the rate that was chosen for it. */
export class QcelpEncoder extends Encoder {
  readonly frameSize: number = FRAME_SIZE;
  readonly delay: number = DELAY;
  readonly maxPacketBytes: number = MAX_PACKET_BYTES;
  readonly #state: QcelpState;
  #mode = 0;
  #least = 1;
  #most = 4;

  constructor(options: QcelpEncoderOptions = {}) {
    options = watchOptions(options);
    checkFormat(options, ['reducedRateMode', 'minRate', 'maxRate', 'bitrate']);
    const { reducedRateMode = 0, minRate = 'eighth', maxRate, bitrate } = options;
    if (bitrate !== undefined && maxRate !== undefined)
      throw new CodecError('invalid-argument', 'bitrate and maxRate set the same thing. Give one of them.');
    const state = new QcelpState('encoder');
    super(state, SAMPLE_RATE, 1, options.pcmFormat);
    this.#state = state;
    this.reducedRateMode = reducedRateMode;
    this.maxRate = maxRate ?? 'full';
    if (bitrate !== undefined) this.bitrate = bitrate;
    this.minRate = minRate;
    warnOfUnread(options);
  }

  /** That of `maxRate`: 1000, 2700, 6200 or 13300. Setting it takes the nearest. */
  get bitrate(): number {
    return BITRATES[this.#most - 1];
  }

  set bitrate(bitrate: number) {
    checkNumber('bitrate', bitrate, 1000, 14400);
    const distances = BITRATES.map((each) => Math.abs(each - bitrate));
    this.maxRate = RATES[distances.indexOf(Math.min(...distances))];
  }

  get reducedRateMode(): number {
    return this.#mode;
  }

  set reducedRateMode(mode: number) {
    this.checkAlive();
    this.#mode = checkInteger('reducedRateMode', mode, 0, 4);
  }

  get minRate(): QcelpRate {
    return RATES[this.#least - 1];
  }

  set minRate(rate: QcelpRate) {
    this.#setRange(numberOf('minRate', rate), this.#most);
  }

  get maxRate(): QcelpRate {
    return RATES[this.#most - 1];
  }

  set maxRate(rate: QcelpRate) {
    this.#setRange(this.#least, numberOf('maxRate', rate));
  }

  /** @internal */
  protected encodeFrame(output: number, capacity: number): number {
    const { format, address, stride } = this.layout;
    const state = this.#state;
    checkCapacity(capacity, packetBytesOf(this.#most));
    return state.heap.wasm.encode(
      state.address,
      format,
      address,
      stride,
      this.#mode,
      this.#least,
      this.#most,
      output,
    );
  }

  /** @internal */
  protected resetState(): void {
    this.#state.reset();
  }

  #setRange(least: number, most: number): void {
    this.checkAlive();
    if (least > most) {
      const found = `minRate '${RATES[least - 1]}' is above maxRate '${RATES[most - 1]}'`;
      throw new CodecError(
        'invalid-argument',
        `${found}. From low to high, the rates are ${RATES.join(', ')}.`,
      );
    }
    this.#least = least;
    this.#most = most;
  }
}
