import { CodecError, messageOf } from '../../bindings/error.js';
import { joinPlanes, type Planes } from '../codecs/pcm/planes.js';
import type { ByteSource } from '../containers/byte-reader.js';
import type { Picture } from '../containers/metadata.js';
import { type Tags, toTags } from '../containers/tags.js';
import type { Task } from '../containers/task.js';
import { ConvertedTrack } from './converted-track.js';
import { Cursor } from './cursor.js';
import type { DecodeOptions, TrackOpener } from './format.js';
import { openFile } from './open.js';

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

function* readAll(cursor: Cursor): Task<Planes> {
  const { channels } = cursor.link;
  const parts: Planes[] = [];
  for (let chunk = yield* cursor.read(); chunk; chunk = yield* cursor.read()) {
    if (cursor.position * channels > MAX_SAMPLES) {
      throw new CodecError(
        'limit',
        `The audio has more than ${MAX_SAMPLES} samples. Read it in pieces, with openAudio.`,
      );
    }
    parts.push(chunk.planes);
  }
  return joinPlanes(parts, channels);
}

/** Memory is taken as audio arrives, never for a length that a header claims. */
export function* decodeFile(
  source: ByteSource,
  open: TrackOpener,
  options: DecodeOptions,
): Task<DecodedAudio> {
  const { track, warnings, close } = yield* openFile(source, open, {
    options,
    measures: false,
    adapt: (plain) =>
      new ConvertedTrack(plain, { sampleRate: options.sampleRate, channels: options.channels }),
  });
  try {
    const [{ sampleRate, channelMask, metadata }] = track.links;
    const channelData = yield* readAll(new Cursor(track));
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
