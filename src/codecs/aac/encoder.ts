import { AacEncoderState } from '../../../bindings/aac/encoder.js';
import { checkChoice, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { CodecOptions } from '../codec.js';
import { checkCapacity, Encoder } from '../encoder.js';
import { packBits } from './bits.js';
import { LC } from './config.js';
import {
  AAC_SETTING_NAMES,
  type AacEncoderSettings,
  CHANNEL_BITS,
  checkBitrate,
  checkQuality,
  defaultBitrate,
  FRAME_SIZE,
  fullChannels,
  lowpassOfBitrate,
  lowpassOfQuality,
  MAX_ENCODED_CHANNELS,
  noiseLevelOf,
} from './encoder-settings.js';
import { AAC_RATES } from './head.js';
import { type AacLayout, configuredLayout } from './layout.js';

export interface AacEncoderOptions extends CodecOptions, AacEncoderSettings {}

/**
 * Encodes frames of PCM to raw data blocks of AAC-LC. One to six channels are in WAV order, and four are left, right,
 * centre and back centre.
 *
 * @example
 * const encoder = new AacEncoder({ sampleRate: 44100, channels: 2, bitrate: 128000 });
 * const packets = [...encoder.push(pcm), ...encoder.flush()];
 */
export class AacEncoder extends Encoder {
  readonly frameSize: number = FRAME_SIZE;
  /** Apple's players drop this many samples from a stream that states no delay, so they lose no audio of ours. */
  readonly delay: number = 2112;
  readonly maxPacketBytes: number;
  /** The AudioSpecificConfig, which a decoder or a container needs. */
  readonly description: Uint8Array<ArrayBuffer>;
  readonly #state: AacEncoderState;
  readonly #speakers: AacLayout;
  readonly #quality: number;
  readonly #lowpassHz: number | undefined;
  #bitrate: number;

  constructor(options: AacEncoderOptions) {
    options = watchOptions(options, ['sampleRate', 'channels', ...AAC_SETTING_NAMES, 'pcmFormat']);
    const sampleRate = checkChoice('sampleRate', options.sampleRate, AAC_RATES, ' for AAC');
    const channels = checkInteger('channels', options.channels ?? 1, 1, MAX_ENCODED_CHANNELS);
    const quality = checkQuality(options);
    const bitrate = checkBitrate(
      options.bitrate ?? defaultBitrate(sampleRate, channels),
      sampleRate,
      channels,
    );
    const { lowpassHz } = options;
    if (lowpassHz !== undefined) checkNumber('lowpassHz', lowpassHz, 1000, 99_000);
    const state = new AacEncoderState(channels);
    super(state, sampleRate, channels, options.pcmFormat);
    this.maxPacketBytes = (fullChannels(channels) * CHANNEL_BITS) / 8;
    this.description = packBits([
      [5, LC],
      [4, AAC_RATES.indexOf(sampleRate)],
      [4, channels],
      [3, 0],
    ]);
    this.#state = state;
    this.#speakers = configuredLayout(channels) as AacLayout;
    this.#quality = quality ?? 0;
    this.#lowpassHz = lowpassHz;
    this.#bitrate = quality === undefined ? bitrate : 0;
    this.resetState();
    warnOfUnread(options);
  }

  /** It is 0 for an encoder that was given a `quality`, until a bitrate is set in its place. */
  get bitrate(): number {
    return this.#bitrate;
  }

  set bitrate(bitrate: number) {
    this.checkAlive();
    this.#bitrate = checkBitrate(bitrate, this.sampleRate, this.channels);
  }

  /** @internal */
  protected encodeFrame(output: number, capacity: number): number {
    checkCapacity(capacity, this.maxPacketBytes);
    const { layout } = this;
    const { heap, address } = this.#state;
    const bitrate = this.#bitrate;
    const lowpassHz =
      this.#lowpassHz ??
      (bitrate > 0 ? lowpassOfBitrate(bitrate, this.channels) : lowpassOfQuality(this.#quality));
    heap.wasm.readFrame(address, layout.format, layout.address, layout.stride, layout.channelStep);
    return heap.wasm.encode(address, bitrate, noiseLevelOf(this.#quality), lowpassHz, output);
  }

  /** @internal */
  protected resetState(): void {
    this.#state.start(this.sampleRate, this.channels, this.#speakers.elements);
  }
}
