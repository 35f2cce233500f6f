import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { HIGH_RESOLUTION_RATES, type Lc3Mode, lc3Mode, SAMPLE_RATES } from '../../../bindings/lc3/mode.js';
import { checkBoolean, checkBytes, checkChoice, checkInteger, checkOptions } from '../checks.js';
import type { CodecOptions } from '../codec.js';

export interface Lc3Options extends CodecOptions {
  /** The coded rate: 8000, 16000, 24000, 32000, 44100 or 48000, and in high resolution 48000 or 96000. */
  readonly sampleRate: number;
  /** 2.5, 5, 7.5 or 10, which is the default. At 44.1 kHz a frame has the samples it has at 48. */
  readonly frameDurationMs?: number;
  /** On by default at 96 kHz. */
  readonly highResolution?: boolean;
  /** The rate of the PCM, if it is higher than the coded rate. The codec converts at no cost. */
  readonly pcmSampleRate?: number;
  /** Bits per second, for all channels together. It is rounded down to whole bytes in a packet. */
  readonly bitrate?: number;
  /** The size of a packet with all channels, in place of `bitrate`. */
  readonly packetBytes?: number;
}

const OPTIONS = [
  'sampleRate',
  'channels',
  'frameDurationMs',
  'highResolution',
  'pcmSampleRate',
  'bitrate',
  'packetBytes',
  'pcmFormat',
  'ltpfAnalysis',
];
const MAX_CHANNELS = 1024;

export const LC3_SAMPLE_RATES: readonly number[] = [8000, 16000, 24000, 32000, 44100, 48000, 96000];

/** For each channel. */
const DEFAULT_BITRATES: Readonly<Record<number, number>> = {
  8000: 24000,
  16000: 32000,
  24000: 48000,
  32000: 64000,
  48000: 96000,
};
const DEFAULT_HIGH_RESOLUTION_BITRATES: Readonly<Record<number, number>> = { 48000: 192000, 96000: 256000 };

/** Checked options, and the sizes that follow from them. Making one loads no wasm. */
export class Lc3Config {
  readonly sampleRate: number;
  readonly pcmSampleRate: number;
  readonly channels: number;
  readonly frameDurationMs: number;
  readonly highResolution: boolean;
  /** The samples of each channel in a frame of PCM. */
  readonly frameSize: number;
  /** The samples of each channel by which decoded audio lags the input. */
  readonly delay: number;
  readonly minPacketBytes: number;
  readonly maxPacketBytes: number;
  readonly minBitrate: number;
  readonly maxBitrate: number;
  /** The packet size that the options ask for, or else that of the default bitrate. */
  readonly packetBytes: number;
  /** @internal The rates that the PCM could have. */
  readonly pcmSampleRates: readonly number[];
  /** @internal */
  readonly mode: Lc3Mode;
  /** @internal */
  readonly pcmMode: Lc3Mode;

  constructor(options: Lc3Options) {
    checkOptions(options, OPTIONS);
    const { sampleRate, channels = 1, frameDurationMs = 10, pcmSampleRate = sampleRate } = options;
    const high = checkBoolean('highResolution', options.highResolution ?? sampleRate === 96000);
    const context = high ? ' in high resolution' : '';
    this.highResolution = high;
    this.sampleRate = high
      ? checkChoice('sampleRate', sampleRate, HIGH_RESOLUTION_RATES, context)
      : checkChoice(
          'sampleRate',
          sampleRate,
          LC3_SAMPLE_RATES.slice(0, -1),
          ' (or 96000 in high resolution)',
        );
    this.channels = checkInteger('channels', channels, 1, MAX_CHANNELS);
    this.frameDurationMs = checkChoice(
      'frameDurationMs',
      frameDurationMs,
      high ? [2.5, 5, 10] : [2.5, 5, 7.5, 10],
      context,
    );
    const pcmRates = (high ? HIGH_RESOLUTION_RATES : SAMPLE_RATES).filter((rate) => rate >= sampleRate);
    this.pcmSampleRates = sampleRate === 44100 ? [44100] : pcmRates;
    this.pcmSampleRate = checkChoice(
      'pcmSampleRate',
      pcmSampleRate,
      this.pcmSampleRates,
      ` with a sampleRate of ${sampleRate}`,
    );

    // 44.1 kHz is the 48 kHz mode, played slower.
    const modeAt = (rate: number) =>
      lc3Mode(high, frameDurationMs * 1000, rate === 44100 ? 48000 : rate) as Lc3Mode;
    this.mode = modeAt(sampleRate);
    this.pcmMode = modeAt(pcmSampleRate);
    this.frameSize = this.pcmMode.frameSize;
    this.delay = this.pcmMode.delay;
    this.minPacketBytes = channels * this.mode.minBytes;
    this.maxPacketBytes = channels * this.mode.maxBytes;
    this.minBitrate = this.bitrateFor(this.minPacketBytes);
    this.maxBitrate = this.bitrateFor(this.maxPacketBytes);
    this.packetBytes = this.#choosePacketBytes(options);
  }

  /** The packet size of a bitrate, rounded down. */
  packetBytesFor(bitrate: number): number {
    const bytes = typeof bitrate === 'number' ? this.#bytesAt(bitrate) : Number.NaN;
    if (bytes >= this.minPacketBytes && bytes <= this.maxPacketBytes) return bytes;
    const setting = `${this.channels} channel${this.channels > 1 ? 's' : ''} in frames of ${this.frameDurationMs} ms`;
    throw wrongArgument(
      'bitrate',
      `from ${this.minBitrate} to ${this.maxBitrate} bits per second for ${setting}`,
      bitrate,
    );
  }

  /** The bitrate of a packet size, rounded up. */
  bitrateFor(packetBytes: number): number {
    checkInteger('packetBytes', packetBytes, this.minPacketBytes, this.maxPacketBytes);
    return Math.ceil((8 * packetBytes * this.sampleRate) / this.mode.frameSize);
  }

  /** The frame of each channel, as views of `packet`. The first channels get the odd bytes. */
  split(packet: Uint8Array): Uint8Array[] {
    let start = 0;
    checkBytes('The packet', packet);
    return Array.from({ length: this.channels }, (_, channel) => {
      const from = start;
      start += frameBytesOf(packet.length, this.channels, channel);
      return packet.subarray(from, start);
    });
  }

  #bytesAt(bitrate: number): number {
    return Math.floor((bitrate * this.mode.frameSize) / (8 * this.sampleRate));
  }

  #choosePacketBytes({ bitrate, packetBytes }: Lc3Options): number {
    if (packetBytes !== undefined) {
      const actual = this.bitrateFor(packetBytes);
      if (bitrate === undefined || this.packetBytesFor(bitrate) === packetBytes) return packetBytes;
      throw new CodecError(
        'invalid-argument',
        `packetBytes of ${packetBytes} is a bitrate of ${actual}, not ${bitrate}. Give only one of them.`,
      );
    }
    if (bitrate !== undefined) return this.packetBytesFor(bitrate);
    const defaults = this.highResolution ? DEFAULT_HIGH_RESOLUTION_BITRATES : DEFAULT_BITRATES;
    // Equal frames for all channels, which is what every decoder takes.
    return this.channels * Math.max(this.#bytesAt(defaults[this.mode.rateHz]), this.mode.minBytes);
  }
}

/** @internal */
export function frameBytesOf(packetBytes: number, channels: number, channel: number): number {
  return Math.floor(packetBytes / channels) + (channel < packetBytes % channels ? 1 : 0);
}
