// Fits channels to the speakers that a format has, and says where that moves one.

import type { Layout } from './channel-mixer.js';
import { BACK_CENTER, BACK_LEFT, BACK_RIGHT, SIDE_LEFT, SIDE_RIGHT, usualMask } from './speakers.js';

/** The speakers of `from` that `to` lacks. A lone surround pair is the same pair, at the sides or at the back. */
export function missingSpeakers(from: number, to: number): number {
  const [back, side] = [BACK_LEFT | BACK_RIGHT, SIDE_LEFT | SIDE_RIGHT];
  const isLonePair = (mask: number) => [back, side].includes(mask & (back | side));
  return from & ~to & ~(isLonePair(from) && (to & (back | side)) !== 0 ? back | side : 0);
}

/**
 * The layout for a format that knows only the usual speakers of each number of channels. Unless a number is
 * asked for, silent speakers are added until each channel has its own, so that 4.0 becomes 5.0.
 */
export function usualLayoutFor(source: Layout, wanted?: number): Layout {
  let channels = wanted ?? source.channels;
  if (wanted === undefined && channels > 2 && source.channelMask !== 0) {
    // A back centre is heard in the right place from a surround pair.
    const holds = (mask: number) =>
      (missingSpeakers(source.channelMask, mask) & ~(mask & BACK_LEFT ? BACK_CENTER : 0)) === 0;
    channels = [3, 4, 5, 6, 7, 8].find((count) => count >= channels && holds(usualMask(count))) ?? channels;
  }
  return { channels, channelMask: usualMask(channels) };
}

/** Says how channels change their places between two layouts, unless that is what a downmix is for. */
function describeMove(from: Layout, to: Layout): string | undefined {
  const these = `The ${from.channels} channels`;
  if (from.channels === 1 || from.toSpeakers) return undefined;
  if (from.channelMask === 0) {
    if (to.channels > 1 && to.channels < from.channels)
      return `${these} have no speaker positions, so they were dealt out to the ${to.channels} in turn.`;
    return to.channels > 2 && to.channelMask !== 0
      ? `${these} have no speaker positions, and are now taken as the usual speakers of ${to.channels} channels.`
      : undefined;
  }
  const speakers = `${these} are for the speakers 0x${from.channelMask.toString(16)}`;
  if (to.channelMask === 0) return `${speakers}, but the output has no speaker positions.`;
  return to.channels >= from.channels && missingSpeakers(from.channelMask, to.channelMask) !== 0
    ? `${speakers}, and some were moved to fit the output's speakers 0x${to.channelMask.toString(16)}.`
    : undefined;
}

export function warnOfMove(from: Layout, to: Layout, warn: (message: string) => void): void {
  const message = describeMove(from, to);
  if (message) warn(message);
}
