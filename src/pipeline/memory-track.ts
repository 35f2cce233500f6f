// Audio that the caller holds in arrays, as a track.

import { checkInteger, checkPlanes, MAX_CHANNELS } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import { checkAttached } from '../core/bytes.js';
import type { Link } from '../core/demuxer.js';
import { MAX_SAMPLE_RATE } from '../core/limits.js';
import type { Chapter, Picture } from '../core/metadata.js';
import { wait } from '../core/task.js';
import { checkChapters } from '../metadata/chapters.js';
import { emptyMetadata } from '../metadata/metadata.js';
import { checkPictures } from '../metadata/picture.js';
import { type Tags, toTagList } from '../metadata/tags.js';
import { chunkFrames, type Planes, slicePlanes } from '../pcm/planes.js';
import { checkMask } from '../pcm/speakers.js';
import type { Track } from './track.js';

/** What `decodeAudio` gives, or a Web Audio `AudioBuffer`. Channels are in WAV order. */
export type AudioInput =
  | {
      readonly sampleRate: number;
      readonly channelData: readonly Float32Array[];
      /** The speakers, as in WAV, if they are not the usual ones. */
      readonly channelMask?: number;
      readonly tags?: Readonly<Tags>;
      readonly pictures?: readonly Picture[];
      readonly chapters?: readonly Chapter[];
    }
  | {
      readonly sampleRate: number;
      readonly numberOfChannels: number;
      getChannelData(channel: number): Float32Array;
    };

export function planesOf(audio: AudioInput): Planes {
  if (typeof audio !== 'object' || audio === null || !('channelData' in audio || 'getChannelData' in audio)) {
    throw wrongArgument('The audio', '{ sampleRate, channelData: Float32Array[] } or an AudioBuffer', audio);
  }
  const planes: unknown =
    'channelData' in audio
      ? audio.channelData
      : Array.from(
          { length: checkInteger('numberOfChannels', audio.numberOfChannels, 1, MAX_CHANNELS) },
          (_, i) => audio.getChannelData(i),
        );
  return checkPlanes(planes) as Planes;
}

/** Describes audio that comes from the caller. */
export function memoryLink(format: { sampleRate: number; channels?: number; channelMask?: number }): Link {
  const channels = checkInteger('channels', format.channels ?? 1, 1, MAX_CHANNELS);
  return {
    format: 'memory',
    codec: 'pcm',
    sampleRate: checkInteger('sampleRate', format.sampleRate, 1, MAX_SAMPLE_RATE),
    channels,
    channelMask: checkMask(channels, format.channelMask),
    index: 0,
    length: undefined,
    metadata: emptyMetadata(),
  };
}

/** Checks all of the audio but its pictures and chapters. */
export function checkAudio(audio: AudioInput): { link: Link; planes: Planes } {
  const planes = [...planesOf(audio)];
  const { channelMask, tags = {} } = 'channelData' in audio ? audio : {};
  const { length } = planes[0];
  const link: Link = {
    ...memoryLink({ sampleRate: audio.sampleRate, channels: planes.length, channelMask }),
    length,
    metadata: { tags: toTagList(tags), pictures: [] },
  };
  return { link, planes };
}

export function memoryTrack(audio: AudioInput): Track {
  const { link, planes } = checkAudio(audio);
  const { pictures = [], chapters } = 'channelData' in audio ? audio : {};
  link.metadata.pictures = checkPictures(pictures);
  link.metadata.chapters = chapters && checkChapters(chapters);
  const { length } = planes[0];
  let position = 0;
  return {
    links: [Object.assign(link, { planes })],
    seekable: true,
    next() {
      for (const plane of planes) checkAttached(plane, length);
      const start = position;
      position += chunkFrames(planes.length);
      return wait(start < length ? { link, start, planes: slicePlanes(planes, start, position) } : undefined);
    },
    seek(frame) {
      position = frame;
      return wait(undefined);
    },
    dispose() {},
  };
}
