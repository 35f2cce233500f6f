// What the settings of the MP3 encoder mean: the mode, the bitrates that a sample rate has, and the low-pass.

import { checkBoolean, checkChoice, checkNumber } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { headerFor } from './frames.js';

export interface Mp3EncoderSettings {
  /** Bits per second, for all channels together. By default it is 192000 for stereo and 96000 for mono, and less below 32 kHz. */
  readonly bitrate?: number;
  /** Lets the size of the frames vary. With `bitrate` that is the average, and without it the `quality` is 7. */
  readonly vbr?: boolean;
  /** In place of a bitrate: from 0 to 10, which is the best. */
  readonly quality?: number;
  /** From 1000 up. By default it follows from the bitrate or the quality. */
  readonly lowpassHz?: number;
}

/** What the encoder aims at. With a `quality`, `bitrate` is about what music takes. */
export interface Target {
  readonly mode: 'cbr' | 'abr' | 'vbr';
  readonly bitrate: number;
  /** For VBR, the noise as a power of 2 times the masking threshold. */
  readonly level: number;
  readonly lowpassHz: number;
}

interface Format {
  readonly sampleRate: number;
  readonly channels: number;
}

const DEFAULT_QUALITY = 7;
const LEAST_LOWPASS_HZ = 1000;
/** A stereo pair takes about so many times the bits of one channel. */
const STEREO_COST = 1.6;

/**
 * The bitrate of one channel, and the low-pass that goes with it. The band above 16 kHz has no scale factor, so it is
 * only coded where bits are plenty.
 */
const LOWPASSES = [
  [5000, 2500],
  [10000, 4500],
  [20000, 8000],
  [40000, 14000],
  [55000, 16000],
  [85000, 16000],
  [96000, 20000],
];

/** A quality, and the bitrate that one channel of music at 44.1 kHz takes with it. */
const QUALITY_BITRATES = [
  [0, 40000],
  [6, 85000],
  [10, 150000],
];

/** The levels of VBR at the lowest and the highest quality. */
const QUALITY_LEVELS = [
  [0, 3],
  [10, -3],
];

/** The value at `x` on the straight lines between `points`, which stay level beyond the ends. */
function interpolate(points: readonly number[][], x: number): number {
  const next = points.findIndex(([at]) => at > x);
  if (next <= 0) return points[next === 0 ? 0 : points.length - 1][1];
  const [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/** The bitrates that frames of a sample rate can have, in the order of their indices from 1 on. */
export function bitratesAt(sampleRate: number): number[] {
  const config = { codec: 'mp3', sampleRate, channels: 1 };
  return Array.from({ length: 14 }, (_, i) => headerFor(config, i + 1).bitrate);
}

/** Whether a stream of this sample rate can have the bitrate, as its average if `vbr` is set. */
export function hasBitrate(sampleRate: number, bitrate: number, vbr: boolean): boolean {
  const bitrates = bitratesAt(sampleRate);
  return vbr ? bitrate >= bitrates[0] && bitrate <= bitrates[13] : bitrates.includes(bitrate);
}

function checkBitrate(sampleRate: number, bitrate: number, vbr: boolean): number {
  const bitrates = bitratesAt(sampleRate);
  if (!vbr) return checkChoice('bitrate', bitrate, bitrates, ` for MP3 at ${sampleRate} Hz without vbr`);
  return Math.round(checkNumber(`bitrate for MP3 at ${sampleRate} Hz`, bitrate, bitrates[0], bitrates[13]));
}

function defaultBitrate({ sampleRate, channels }: Format): number {
  return channels * (sampleRate >= 32000 ? 96000 : sampleRate >= 16000 ? 48000 : 24000);
}

/** Checks the settings, and fills in what they leave out. */
export function toTarget(format: Format, { bitrate, vbr, quality, lowpassHz }: Mp3EncoderSettings): Target {
  const channelCost = format.channels === 2 ? STEREO_COST : 1;
  if (vbr !== undefined) checkBoolean('vbr', vbr);
  if (lowpassHz !== undefined) checkNumber('lowpassHz', lowpassHz, LEAST_LOWPASS_HZ, Number.MAX_SAFE_INTEGER);
  if (quality !== undefined && (bitrate !== undefined || vbr === false)) {
    const other = bitrate === undefined ? 'vbr: false' : 'a bitrate';
    throw new CodecError('invalid-argument', `MP3 takes a quality or ${other}, but not both.`);
  }
  if (quality !== undefined || (vbr && bitrate === undefined)) {
    const checked = checkNumber('quality', quality ?? DEFAULT_QUALITY, 0, 10);
    const usual = interpolate(QUALITY_BITRATES, checked);
    return {
      mode: 'vbr',
      bitrate: Math.round(Math.min(usual * channelCost, bitratesAt(format.sampleRate)[13])),
      level: interpolate(QUALITY_LEVELS, checked),
      lowpassHz: lowpassHz ?? interpolate(LOWPASSES, usual),
    };
  }
  const checked = checkBitrate(format.sampleRate, bitrate ?? defaultBitrate(format), vbr ?? false);
  return {
    mode: vbr ? 'abr' : 'cbr',
    bitrate: checked,
    level: 0,
    lowpassHz: lowpassHz ?? interpolate(LOWPASSES, checked / channelCost),
  };
}
