// Audio that the caller holds in arrays, as a track.

import { wrongArgument } from '../../bindings/error.js';
import { isFloats } from '../../bindings/typed-arrays.js';
import { checkInteger } from '../codecs/checks.js';
import { chunkFrames, type Planes, slicePlanes } from '../codecs/pcm/planes.js';
import type { Picture } from '../containers/metadata.js';
import { MAX_CHANNELS, MAX_SAMPLE_RATE } from '../containers/pcm-file.js';
import { maskFor } from '../containers/speakers.js';
import { type Tags, toTagList } from '../containers/tags.js';
import { wait } from '../containers/task.js';
import type { Link, Track } from './track.js';

/** What `decodeAudio` gives, or a Web Audio `AudioBuffer`. Channels are in WAV order. */
export type AudioInput =
  | {
      readonly sampleRate: number;
      readonly channelData: readonly Float32Array[];
      /** The speakers, as in WAV, if they are not the usual ones. */
      readonly channelMask?: number;
      readonly tags?: Readonly<Tags>;
      readonly pictures?: readonly Picture[];
    }
  | {
      readonly sampleRate: number;
      readonly numberOfChannels: number;
      getChannelData(channel: number): Float32Array;
    };

function planesOf(audio: AudioInput): Planes {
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
  if (!Array.isArray(planes) || planes.length < 1 || planes.length > MAX_CHANNELS) {
    throw wrongArgument('channelData', `an array of 1 to ${MAX_CHANNELS} Float32Array`, planes);
  }
  for (const [index, plane] of planes.entries()) {
    if (isFloats(plane) && plane.length === planes[0].length) continue;
    throw wrongArgument(
      `channelData[${index}]`,
      `a Float32Array${index > 0 ? ` of length ${planes[0].length}` : ''}`,
      plane,
    );
  }
  return planes;
}

export function memoryTrack(audio: AudioInput): Track {
  const planes = planesOf(audio);
  const { channelMask, tags = {}, pictures = [] } = 'channelData' in audio ? audio : {};
  const link: Link = {
    format: 'memory',
    codec: 'pcm',
    sampleRate: checkInteger('sampleRate', audio.sampleRate, 1, MAX_SAMPLE_RATE),
    channels: planes.length,
    channelMask: maskFor(planes.length, channelMask),
    length: planes[0].length,
    metadata: { tags: toTagList(tags), pictures: [...pictures] },
  };
  let position = 0;
  return {
    links: [link],
    seekable: true,
    next() {
      const start = position;
      position += chunkFrames(planes.length);
      return wait(
        start < planes[0].length ? { link, start, planes: slicePlanes(planes, start, position) } : undefined,
      );
    },
    seek(frame) {
      position = frame;
      return wait(undefined);
    },
    dispose() {},
  };
}
