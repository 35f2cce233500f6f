import { checkBoolean, checkInteger, checkNumber } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import type { EncoderSettings } from '../../../bindings/vorbis/encoder.js';
import type { VorbisEncoderSettings } from './options.js';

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
