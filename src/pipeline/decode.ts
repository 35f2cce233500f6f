// Decodes a whole file into memory.

import { CodecError, messageOf } from '../../bindings/error.js';
import { lengthOf } from '../core/demuxer.js';
import type { Chapter, Picture } from '../core/metadata.js';
import type { Pace } from '../core/pacer.js';
import { type Task, wait } from '../core/task.js';
import type { ByteSource } from '../io/byte-reader.js';
import { chaptersOfLinks } from '../metadata/chapters.js';
import { type Tags, toTags } from '../metadata/tags.js';
import { reusingCopier } from '../pcm/plane-copiers.js';
import { newPlanes, type Planes } from '../pcm/planes.js';
import { Cursor } from './cursor.js';
import type { Opening, Readers } from './open.js';
import { type OpenFile, openFile } from './open-track.js';

export interface DecodedAudio {
  sampleRate: number;
  /** The samples of each channel, in WAV order. Full scale is 1. */
  channelData: Float32Array<ArrayBuffer>[];
  /** The speakers, as in WAV. 0 if the channels have no positions. */
  channelMask: number;
  tags: Tags;
  pictures: Picture[];
  /** The chapters, if the file has any. */
  chapters?: Chapter[];
  /** Damage that was played through, options that had no effect, and channels that a mix moved or left out. */
  warnings: string[];
}

/** The most samples of all channels together: 4 GiB of floats, or three hours of stereo at 48 kHz. */
export const MAX_SAMPLES = 2 ** 30;
/** A file has to give so many samples before its length is believed, and memory is taken for all of it. */
const PROOF_SAMPLES = 2 ** 21;

export function checkSamples(samples: number): void {
  if (samples > MAX_SAMPLES)
    throw new CodecError(
      'limit',
      `The audio has more than ${MAX_SAMPLES} samples. Read it in pieces, with openAudio.`,
    );
}

function* readAll({ track, measure }: OpenFile, pace: Pace | undefined): Task<Planes> {
  const cursor = new Cursor(track);
  const { channels, sampleRate, codec } = cursor.link;
  let expected = lengthOf(track.links);
  /** The samples so far: those in `whole` first, and then those that wait in `parts`. */
  let [whole, filled, total] = [newPlanes(channels, 0), 0, 0];
  const parts: Planes[] = [];
  function* gather(length: number): Task<void> {
    if (length !== whole[0].length) {
      parts.unshift(whole.map((plane) => plane.subarray(0, filled)));
      [whole, filled] = [newPlanes(channels, length), 0];
    }
    for (const part of parts.splice(0)) {
      for (const [channel, plane] of part.entries()) whole[channel].set(plane, filled);
      filled += part[0].length;
      yield* wait(pace?.());
    }
  }
  let proven = false;
  for (let chunk = yield* cursor.read(); chunk; chunk = yield* cursor.read()) {
    parts.push(chunk.planes);
    total += chunk.planes[0].length;
    checkSamples(total * channels);
    if (!proven && total * channels >= PROOF_SAMPLES) {
      proven = true;
      yield* measure();
      expected = lengthOf(track.links);
      // A program that writes PCM into a pipe may state any size.
      if (track.seekable || codec !== 'pcm') checkSamples((expected ?? 0) * channels);
      if (track.seekable) yield* gather(Math.max(expected ?? 0, total));
    }
    if (total <= whole[0].length) yield* gather(whole[0].length);
    // The arrays of a chunk that has to wait may be overwritten by the next.
    else parts[parts.length - 1] = chunk.planes.map((plane) => plane.slice());
    yield* wait(
      pace?.({ doneSeconds: cursor.position / sampleRate, totalSeconds: expected && expected / sampleRate }),
    );
  }
  yield* gather(total);
  return whole;
}

export function* decodeFile(source: ByteSource, readers: Readers, opening: Opening): Task<DecodedAudio> {
  const { sampleRate, channels } = opening.options;
  const file = yield* openFile(source, readers, {
    ...opening,
    convert: () => ({ sampleRate, channels }),
    copy: reusingCopier(),
  });
  try {
    const [first] = file.track.links;
    const channelData = yield* readAll(file, opening.pace);
    const { tags, pictures } = first.metadata;
    const chapters = chaptersOfLinks(file.track.links);
    return {
      sampleRate: first.sampleRate,
      channelData,
      channelMask: first.channelMask,
      tags: toTags(tags),
      pictures,
      ...(chapters.length > 0 && { chapters }),
      warnings: file.warnings,
    };
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new CodecError(
      'limit',
      `The audio does not fit in memory (${messageOf(cause)}). Read it in pieces, with openAudio.`,
      { cause },
    );
  } finally {
    yield* file.close();
  }
}
