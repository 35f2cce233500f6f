// The part of a video that a caller asked for, and the relation of times to frames.

import { secondsOf } from '../codecs/theora/head.js';
import type { Range } from '../core/range.js';
import type { VideoLink } from './link.js';

/** A frame's own time must give that frame, however it was rounded. This is the slack for that, in frames. */
const SLACK = 1e-6;

/** A frame, by its position and its time in the file. */
export interface Place {
  readonly position: number;
  readonly seconds: number;
}

function placeAt(links: readonly VideoLink[], time: number, round: (frames: number) => number): Place {
  for (let [index, position, seconds] = [0, 0, 0]; ; index++) {
    const { info, length = Number.POSITIVE_INFINITY } = links[index];
    const frames = Math.max(round((time - seconds) / secondsOf(info, 1)), 0);
    if (frames < length || index === links.length - 1)
      return { position: position + frames, seconds: seconds + secondsOf(info, frames) };
    position += length;
    seconds += secondsOf(info, length);
  }
}

/** Returns the frame that is shown at a time. */
export function shownAt(links: readonly VideoLink[], time: number): Place {
  return placeAt(links, time, (frames) => Math.floor(frames + SLACK));
}

/** Returns the first frame of a range, and the position after its last. In a stream, these hold for the links so far. */
export function framesOf(
  links: readonly VideoLink[],
  range: Range | undefined,
): { first: Place; end: number } {
  if (!range) return { first: { position: 0, seconds: 0 }, end: Number.POSITIVE_INFINITY };
  const first = shownAt(links, range.start);
  const after = placeAt(links, range.end, (frames) => Math.ceil(frames - SLACK));
  return { first, end: range.end > range.start ? after.position : first.position };
}
