// The downmix of RFC 7845, section 5.1.1.5, which opusfile and the Opus tools use. Unlike ours, it keeps the LFE.

import { type Layout, type MixMatrix, mixBetween } from '../../pcm/channel-mixer.js';
import * as speaker from '../../pcm/speakers.js';

const COSINE = Math.sqrt(3) / 2;

/** The gain on the left, and that on the right. */
function gainsOf(position: number): number[] {
  if (position & (speaker.FRONT_LEFT | speaker.FRONT_RIGHT))
    return position === speaker.FRONT_LEFT ? [1, 0] : [0, 1];
  if (position & (speaker.BACK_LEFT | speaker.SIDE_LEFT)) return [COSINE, 0.5];
  if (position & (speaker.BACK_RIGHT | speaker.SIDE_RIGHT)) return [0.5, COSINE];
  const gain = Math.SQRT1_2 * (position === speaker.BACK_CENTER ? COSINE : 1);
  return [gain, gain];
}

/** From channels in WAV order to one or two. For playing, five or more are made twice as loud as cannot clip. */
export function opusDownmix(from: Layout, channels: number, forPlaying: boolean): MixMatrix | undefined {
  if (from.channels <= 2 || from.channels > 8 || from.channelMask === 0)
    return mixBetween(from, { channels, channelMask: speaker.usualMask(channels) });
  const gains = speaker.speakersOf(speaker.usualMask(from.channels)).map(gainsOf);
  const scale = (forPlaying && from.channels > 4 ? 2 : 1) / gains.reduce((sum, [left]) => sum + left, 0);
  if (channels === 1) return [gains.map(([left, right]) => (scale * (left + right)) / 2)];
  return [0, 1].map((side) => gains.map((pair) => scale * pair[side]));
}
