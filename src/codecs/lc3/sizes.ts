// Bitrates and packet sizes, which LC3 and LC3plus reckon alike.

import { checkBoolean, checkChoice, checkInteger, MAX_CHANNELS } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { HIGH_RESOLUTION_RATES, type Lc3Mode } from '../../../bindings/lc3/mode.js';
import type { CodecOptions } from '../codec.js';

export interface PacketOptions extends CodecOptions {
  /** The coded rate: 8000, 16000, 24000, 32000, 44100 or 48000, and in high resolution 48000 or 96000. */
  readonly sampleRate: number;
  /** On by default at 96 kHz. */
  readonly highResolution?: boolean;
  /** Bits per second, for all channels together. It is rounded down to whole bytes in a packet. */
  readonly bitrate?: number;
  /** The size of a packet with all channels, in place of `bitrate`. */
  readonly packetBytes?: number;
}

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

export abstract class PacketSizes {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frameDurationMs: number;
  readonly highResolution: boolean;
  readonly minPacketBytes: number;
  readonly maxPacketBytes: number;
  readonly minBitrate: number;
  readonly maxBitrate: number;
  /** The packet size that the options ask for, or else that of the default bitrate. */
  readonly packetBytes: number;
  /** @internal */
  readonly mode: Lc3Mode;

  /** @internal */
  protected constructor(options: PacketOptions, mode: Lc3Mode) {
    const { channels = 1 } = options;
    this.sampleRate = options.sampleRate;
    this.channels = checkInteger('channels', channels, 1, MAX_CHANNELS);
    this.frameDurationMs = (1000 * mode.frameSize) / mode.rateHz;
    this.highResolution = mode.highResolution;
    this.mode = mode;
    this.minPacketBytes = channels * mode.minBytes;
    this.maxPacketBytes = channels * mode.maxBytes;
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

  #bytesAt(bitrate: number): number {
    return Math.floor((bitrate * this.mode.frameSize) / (8 * this.sampleRate));
  }

  #choosePacketBytes({ bitrate, packetBytes }: PacketOptions): number {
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

/** @internal Checks `sampleRate` and `highResolution`, and returns the second. */
export function checkRate(options: PacketOptions): boolean {
  const { sampleRate } = options;
  const high = checkBoolean('highResolution', options.highResolution ?? sampleRate === 96000);
  if (high) checkChoice('sampleRate', sampleRate, HIGH_RESOLUTION_RATES, ' in high resolution');
  else checkChoice('sampleRate', sampleRate, LC3_SAMPLE_RATES.slice(0, -1), ' (or 96000 in high resolution)');
  return high;
}

/** The post-filter's echo of a wrong start has died away after this long. */
export const PRE_ROLL_SECONDS = 0.4;
