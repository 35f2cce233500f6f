import { checkBoolean, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import type { EncoderSettings } from '../../../bindings/vorbis/encoder.js';

/** Bitrates are bits per second for all channels together. */
export interface VorbisEncoderSettings {
  /** From -1 to 10, and 3 by default. */
  readonly quality?: number;
  /** Picks the quality that gives about this bitrate. With `managed`, it is the average. */
  readonly bitrate?: number;
  /** Holds the bitrate, which costs quality and time. `minBitrate` and `maxBitrate` switch it on. */
  readonly managed?: boolean;
  readonly minBitrate?: number;
  readonly maxBitrate?: number;
  /** How far the limits may be passed for a while: two seconds' worth by default. */
  readonly reservoirBits?: number;
  /** From 0, which saves bits for attacks, to 1, which spends them. 0.1 by default. */
  readonly reservoirBias?: number;
  /** The least time in which a managed average goes from its lowest to its highest rate. 1.5 by default. */
  readonly dampingSeconds?: number;
  /** From 2000 up. By default it follows from the quality. */
  readonly lowpassHz?: number;
  /** From -15 to 0, which is the default. Lower gives attacks more bits. */
  readonly impulseNoiseDb?: number;
  /** Whether stereo and 5.1 are coded together, which is the default. */
  readonly coupling?: boolean;
  /** @internal Picks the quality, where that is not to follow from the average. */
  readonly tuningBitrate?: number;
}

export const SETTING_NAMES: readonly (keyof VorbisEncoderSettings)[] = [
  'quality',
  'bitrate',
  'managed',
  'minBitrate',
  'maxBitrate',
  'reservoirBits',
  'reservoirBias',
  'dampingSeconds',
  'lowpassHz',
  'impulseNoiseDb',
  'coupling',
];

const MAX_CHANNELS = 255;
const MAX_SAMPLE_RATE = 200_000;

function checkBitrates(options: VorbisEncoderSettings): [least: number, average: number, most: number] {
  const [least, average, most] = (['minBitrate', 'bitrate', 'maxBitrate'] as const).map((name) =>
    options[name] === undefined ? 0 : Math.round(checkNumber(name, options[name], 1000, 1e8)),
  );
  const given = [least, average, most].filter(Boolean);
  if (given.some((bitrate, i) => bitrate < given[i - 1]))
    throw new CodecError(
      'invalid-argument',
      `minBitrate, bitrate and maxBitrate must rise, but are ${given.join(', ')}.`,
    );
  return [least, average, most];
}

export function toSettings(
  options: VorbisEncoderSettings & { sampleRate: number; channels?: number },
): EncoderSettings {
  const { quality, reservoirBits, lowpassHz } = options;
  const [least, average, most] = checkBitrates(options);
  const managed = checkBoolean('managed', options.managed ?? least + most > 0);
  if (managed ? least + average + most === 0 : least + most > 0)
    throw new CodecError(
      'invalid-argument',
      'managed needs bitrate, minBitrate or maxBitrate, and the last two need it.',
    );
  if (quality !== undefined && average > 0 && !managed)
    throw new CodecError(
      'invalid-argument',
      'quality and bitrate both choose the quality. Give one of them.',
    );
  // Without an average, the tuning is for the middle of the limits, or for a little below the upper one.
  const middle = most === 0 ? least : least === 0 ? 0.875 * most : (least + most) / 2;
  return {
    channels: checkInteger('channels', options.channels ?? 1, 1, MAX_CHANNELS),
    sampleRate: checkInteger('sampleRate', options.sampleRate, 1, MAX_SAMPLE_RATE),
    coupled: Number(checkBoolean('coupling', options.coupling ?? true)),
    quality: 0.1 * Math.fround(checkNumber('quality', quality ?? 3, -1, 10)),
    tuningBitrate: quality === undefined ? (options.tuningBitrate ?? (average || middle)) : 0,
    managed: Number(managed),
    average,
    least,
    most,
    damping: checkNumber('dampingSeconds', options.dampingSeconds ?? 1.5, 0.001, 1e6),
    reservoirBias: checkNumber('reservoirBias', options.reservoirBias ?? 0.1, 0, 1),
    reservoirBits: reservoirBits === undefined ? 0 : checkInteger('reservoirBits', reservoirBits, 1, 2 ** 30),
    lowpassKhz: lowpassHz === undefined ? 0 : checkNumber('lowpassHz', lowpassHz, 2000, 99_000) / 1000,
    impulseTuning: checkNumber('impulseNoiseDb', options.impulseNoiseDb ?? 0, -15, 0),
  };
}
