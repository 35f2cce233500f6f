import { CodecError, messageOf } from '../../bindings/error.js';
import { newPlanes, type Planes } from '../codecs/pcm/planes.js';
import type { ByteSource } from '../containers/byte-reader.js';
import { totalLength } from '../containers/bytes.js';
import type { Picture } from '../containers/metadata.js';
import { type Tags, toTags } from '../containers/tags.js';
import { type Task, wait } from '../containers/task.js';
import { ConvertedTrack } from './converted-track.js';
import { Cursor } from './cursor.js';
import type { DecodeOptions, TrackOpener } from './format.js';
import { openFile } from './open.js';
import type { Pace } from './pacer.js';
import { lengthOf } from './track.js';

export interface DecodedAudio {
  sampleRate: number;
  /** In WAV order. Full scale is 1. */
  channelData: Float32Array<ArrayBuffer>[];
  /** The speakers, as in WAV. 0 if the channels have no positions. */
  channelMask: number;
  tags: Tags;
  pictures: Picture[];
  /** Damage that was played through. */
  warnings: string[];
}

/** Of all channels together: 4 GiB of floats, or three hours of stereo at 48 kHz. */
export const MAX_SAMPLES = 2 ** 30;

function* readAll(cursor: Cursor, pace: Pace | undefined): Task<Planes> {
  const { channels, sampleRate } = cursor.link;
  const length = lengthOf(cursor.track.links);
  const totalSeconds = length && length / sampleRate;
  const parts: Planes[] = [];
  for (let chunk = yield* cursor.read(); chunk; chunk = yield* cursor.read()) {
    if (cursor.position * channels > MAX_SAMPLES) {
      throw new CodecError(
        'limit',
        `The audio has more than ${MAX_SAMPLES} samples. Read it in pieces, with openAudio.`,
      );
    }
    parts.push(chunk.planes);
    yield* wait(pace?.({ doneSeconds: cursor.position / sampleRate, totalSeconds }));
  }
  const whole = newPlanes(channels, totalLength(parts.map(([plane]) => plane)));
  let at = 0;
  for (const part of parts) {
    for (const [channel, plane] of part.entries()) whole[channel].set(plane, at);
    at += part[0].length;
    yield* wait(pace?.());
  }
  return whole;
}

/** Memory is taken as audio arrives, never for a length that a header claims. */
export function* decodeFile(
  source: ByteSource,
  open: TrackOpener,
  options: DecodeOptions,
  pace?: Pace,
  measures = false,
): Task<DecodedAudio> {
  const { track, warnings, close } = yield* openFile(source, open, {
    options,
    measures,
    adapt: (plain, warn) =>
      new ConvertedTrack(plain, { sampleRate: options.sampleRate, channels: options.channels }, warn),
  });
  try {
    const [{ sampleRate, channelMask, metadata }] = track.links;
    const channelData = yield* readAll(new Cursor(track), pace);
    return {
      sampleRate,
      channelData,
      channelMask,
      tags: toTags(metadata.tags),
      pictures: metadata.pictures,
      warnings,
    };
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new CodecError(
      'limit',
      `The audio does not fit in memory (${messageOf(cause)}). Read it in pieces, with openAudio.`,
      { cause },
    );
  } finally {
    yield* close();
  }
}
