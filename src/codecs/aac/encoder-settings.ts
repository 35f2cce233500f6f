// The settings of the AAC encoder: their limits, their defaults, and what they mean to the wasm.

import { checkNumber } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';

export interface AacEncoderSettings {
  /** Bits per second for all channels together. By default, 64000 for each channel but the LFE, and less below 32 kHz. */
  readonly bitrate?: number;
  /** In place of a bitrate: from 0 to 10, which is the best. The bitrate then follows the audio. */
  readonly quality?: number;
  /** Sound above this frequency is left out. From 1000 up; by default it follows from the bitrate or the quality. */
  readonly lowpassHz?: number;
}

export const AAC_SETTING_NAMES: readonly (keyof AacEncoderSettings)[] = ['bitrate', 'quality', 'lowpassHz'];

export const MAX_ENCODED_CHANNELS = 6;
export const FRAME_SIZE = 1024;
/** The most that a frame may have for each channel but the LFE. */
export const CHANNEL_BITS = 6144;

/** The channels without the LFE. */
export const fullChannels = (channels: number): number => (channels === 6 ? 5 : channels);

export function defaultBitrate(sampleRate: number, channels: number): number {
  return fullChannels(channels) * Math.min(64_000, 2000 * Math.floor(sampleRate / 1000));
}

export function checkBitrate(bitrate: unknown, sampleRate: number, channels: number): number {
  const least = fullChannels(channels) * 1000 * Math.ceil(sampleRate / 8000);
  const most = (fullChannels(channels) * CHANNEL_BITS * sampleRate) / FRAME_SIZE;
  if (typeof bitrate === 'number' && bitrate >= least && bitrate <= most) return Math.round(bitrate);
  const format = `${channels} channel${channels > 1 ? 's' : ''} of AAC at ${sampleRate} Hz`;
  throw wrongArgument('bitrate', `from ${least} to ${most} for ${format}`, bitrate);
}

export function checkQuality({ quality, bitrate }: AacEncoderSettings): number | undefined {
  if (quality === undefined) return undefined;
  if (bitrate === undefined) return checkNumber('quality', quality, 0, 10);
  throw new CodecError('invalid-argument', 'quality and bitrate both choose the quality. Give one of them.');
}

/** The base 2 logarithm of the noise over the masking threshold. */
export const noiseLevelOf = (quality: number): number => 4 - 0.9 * quality;

export const lowpassOfQuality = (quality: number): number => Math.min(14_000 + 1200 * quality, 20_000);

export function lowpassOfBitrate(bitrate: number, channels: number): number {
  const share = bitrate / fullChannels(channels);
  return Math.min(3000 + share / 2, 14_000 + share / 8, 20_000);
}
