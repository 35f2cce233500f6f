// Changes the number of channels, by their speakers' positions where those are known.

import { pcmHeap } from '../../bindings/pcm.js';
import type { Planes } from './planes.js';
import {
  BACK_CENTER,
  BACK_LEFT,
  BACK_RIGHT,
  FRONT_CENTER,
  FRONT_LEFT,
  FRONT_RIGHT,
  LOW_FREQUENCY,
  SIDE_LEFT,
  SIDE_RIGHT,
  speakersOf,
} from './speakers.js';

/** For each output, the gain of each input. */
export type MixMatrix = number[][];

export interface Layout {
  readonly channels: number;
  readonly channelMask: number;
  /** For channels that are no speakers, as those of ambisonics: their mix to so many speakers. */
  readonly toSpeakers?: (channels: number) => MixMatrix;
}

/** The speakers on the left, and those on the right, among all 18. */
const LEFT = 0x9251;
const RIGHT = 0x244a2;

/** The gains with which a speaker is played on those of `mask`, after ITU-R BS.775. */
function placesOf(speaker: number, mask: number, gain = 1): [speaker: number, gain: number][] {
  if (mask & speaker) return [[speaker, gain]];
  if (speaker === LOW_FREQUENCY) return [];
  const lower = gain * Math.SQRT1_2;
  if (speaker & (FRONT_LEFT | FRONT_RIGHT)) return [[FRONT_CENTER, lower]];
  const pair = (left: number, right: number) => [
    ...placesOf(left, mask, lower),
    ...placesOf(right, mask, lower),
  ];
  if (speaker === BACK_CENTER) return pair(BACK_LEFT, BACK_RIGHT);
  if (!(speaker & (LEFT | RIGHT))) return pair(FRONT_LEFT, FRONT_RIGHT);
  const [front, around] =
    speaker & LEFT ? [FRONT_LEFT, BACK_LEFT | SIDE_LEFT] : [FRONT_RIGHT, BACK_RIGHT | SIDE_RIGHT];
  return speaker & around && mask & around ? [[mask & around, gain]] : placesOf(front, mask, lower);
}

/** No output can pass full scale. Channels without positions are dealt out to the outputs in turn. */
function mixMatrix(from: Layout, to: Layout): MixMatrix {
  if (from.toSpeakers && to.channelMask !== 0) return from.toSpeakers(to.channels);
  const matrix = Array.from({ length: to.channels }, () => new Array<number>(from.channels).fill(0));
  const placed = from.channelMask !== 0 && (to.channels === 1 || (to.channelMask & 3) === 3);
  if (from.channels === 1 && to.channels === 2) return [[1], [1]];
  if (placed) {
    const outputs = speakersOf(to.channelMask);
    speakersOf(from.channelMask).forEach((speaker, input) => {
      for (const [place, gain] of placesOf(speaker, to.channelMask))
        matrix[outputs.indexOf(place)][input] += gain;
    });
  } else for (let input = 0; input < from.channels; input++) matrix[input % to.channels][input] = 1;
  const loudest = Math.max(1, ...matrix.map((row) => row.reduce((sum, gain) => sum + gain)));
  return matrix.map((row) => row.map((gain) => gain / loudest));
}

/** Undefined if the channels can stay as they are. */
export function mixBetween(from: Layout, to: Layout): MixMatrix | undefined {
  if (from.channels !== to.channels) return mixMatrix(from, to);
  if (from.channels <= 2 || from.channelMask === 0 || to.channelMask === 0) return undefined;
  const matrix = mixMatrix(from, to);
  return matrix.every((row, channel) => row[channel] === 1) ? undefined : matrix;
}

/**
 * Returns a function that mixes chunks from one layout to another. It warns of a channel that is left out, as
 * soon as that has sound.
 */
export function createMixer(
  from: Layout,
  to: Layout,
  warn: (message: string) => void,
  matrix: MixMatrix | undefined = mixBetween(from, to),
): <Input extends readonly Float32Array[]>(planes: Input) => Input | Planes {
  if (!matrix) return (planes) => planes;
  let dropped = matrix[0].flatMap((_, input) => (matrix.every((row) => row[input] === 0) ? input : []));
  return (planes) => {
    const heard = dropped.find((input) => planes[input].some(Boolean));
    if (heard !== undefined) {
      const name = speakersOf(from.channelMask)[heard] === LOW_FREQUENCY ? 'The LFE' : `Channel ${heard + 1}`;
      warn(
        `${name} has sound, and was left out of the mix from ${from.channels} channels to ${to.channels}.`,
      );
      dropped = [];
    }
    return mix(planes, matrix);
  };
}

export function mix(planes: readonly Float32Array[], matrix: MixMatrix): Planes {
  const heap = pcmHeap();
  const frames = planes[0].length;
  const sum = heap.samples.reserve(8 * frames);
  const input = sum + 4 * frames;
  return matrix.map((gains) => {
    heap.HEAPU8.fill(0, sum, input);
    gains.forEach((gain, channel) => {
      if (gain === 0) return;
      heap.put(planes[channel], input);
      heap.wasm.mixInto(sum, input, gain, frames);
    });
    return heap.copyFloats(sum, frames);
  });
}
