import { checkChoice, checkInteger } from '../../../bindings/checks.js';
import { createEncoder, type EncoderState, MODES } from '../../../bindings/mp3/encoder.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { CodecOptions } from '../codec.js';
import { checkCapacity, Encoder } from '../encoder.js';
import { bitratesAt, type Mp3EncoderSettings, type Target, toTarget } from './encoder-settings.js';
import { headerBytes, headerFor, RISING_RATES } from './frames.js';

export interface Mp3EncoderOptions extends CodecOptions, Mp3EncoderSettings {}

/** The delay of the filter banks of encoder and decoder, 1057 samples, and of the search for attacks. */
export const CODEC_DELAY = 1261;
/**
 * A frame holds data of later ones, so it is finished this many samples after its own. Until then the encoder gives
 * silent frames, on which no other depends.
 */
export const LEAD_IN = 3456;
const LINES = 576;

/** Encodes MPEG 1, 2 and 2.5 audio of layer III. Each packet is one frame with its header. */
export class Mp3Encoder extends Encoder {
  readonly frameSize: number;
  readonly delay: number = LEAD_IN + CODEC_DELAY;
  readonly maxPacketBytes: number;
  readonly #state: EncoderState;
  readonly #lowpassHz: number | undefined;
  #target: Target;
  /** The size of the largest frame that may be waiting, which a target has to hold. */
  #largestBytes = 0;

  constructor(options: Mp3EncoderOptions) {
    options = watchOptions(options, [
      'sampleRate',
      'channels',
      'bitrate',
      'vbr',
      'quality',
      'lowpassHz',
      'pcmFormat',
    ]);
    const sampleRate = checkChoice('sampleRate', options.sampleRate, RISING_RATES);
    const channels = checkInteger('channels', options.channels ?? 1, 1, 2);
    const target = toTarget({ sampleRate, channels }, options);
    const state = createEncoder();
    super(state, sampleRate, channels, options.pcmFormat);
    const largest = headerFor({ codec: 'mp3', sampleRate, channels }, 14);
    this.frameSize = largest.samples;
    this.maxPacketBytes = largest.bytes + 1;
    this.#state = state;
    this.#lowpassHz = options.lowpassHz;
    this.#target = target;
    this.resetState();
    warnOfUnread(options);
  }

  /** With a `quality`, this is about what music takes, and setting it makes it the average to keep. */
  get bitrate(): number {
    return this.#target.bitrate;
  }

  set bitrate(bitrate: number) {
    this.checkAlive();
    const vbr = this.#target.mode !== 'cbr';
    const target = toTarget(this, { bitrate: bitrate ?? Number.NaN, vbr, lowpassHz: this.#lowpassHz });
    if (target.bitrate === this.#target.bitrate && target.mode === this.#target.mode) return;
    this.#target = target;
    this.#applyTarget();
  }

  /** @internal */
  protected encodeFrame(output: number, capacity: number): number {
    const { format, address, stride, channelStep } = this.layout;
    const state = this.#state;
    checkCapacity(capacity, this.#largestBytes);
    return state.heap.wasm.encode(state.address, format, address, stride, channelStep, output);
  }

  /** @internal */
  protected resetState(): void {
    const { sampleRate, channels } = this;
    const { heap, address } = this.#state;
    const header = headerBytes({ codec: 'mp3', sampleRate, channels }, 0);
    heap.wasm.reset(address, new DataView(header.buffer).getInt32(0, true), sampleRate);
    for (const [i, bitrate] of bitratesAt(sampleRate).entries())
      heap.wasm.listBitrate(address, i + 1, bitrate);
    this.#largestBytes = 0;
    this.#applyTarget();
  }

  #applyTarget(): void {
    const { mode, bitrate, level, lowpassHz } = this.#target;
    const { heap, address } = this.#state;
    const lines = Math.min(Math.round((2 * LINES * lowpassHz) / this.sampleRate), LINES);
    heap.wasm.setTarget(address, MODES[mode], bitrate, level, lines);
    const bytes =
      mode === 'cbr' ? Math.ceil((this.frameSize * bitrate) / (8 * this.sampleRate)) : this.maxPacketBytes;
    this.#largestBytes = Math.max(this.#largestBytes, bytes);
  }
}
