// Which stretches of a track's media are heard, and when. An edit list says that (ISO/IEC 14496-12, section 8.6.6),
// or else the iTunSMPB tag of Apple's encoders.

import { CodecError } from '../../../bindings/error.js';
import { MAX_STATED_COUNT } from '../../core/bytes.js';
import type { Warn } from '../../core/warnings.js';
import { entryCount, field, widthOf } from './boxes.js';
import { framesIn, type Timing } from './timeline.js';

export const MAX_EDITS = 4096;
const NORMAL_SPEED = 0x10000;

/** The media from the position `from` up to `to` is heard from `start` on. The last edit may have no end. */
export interface Edit {
  readonly start: number;
  readonly from: number;
  readonly to: number;
}

export interface EditList {
  readonly edits: readonly Edit[];
  /** Where the silence ends that follows the last edit, or 0. */
  readonly silenceEnd: number;
}

/** What is known of the media. All but the timescales count samples of audio. */
export interface MediaFacts {
  readonly timing: Timing;
  readonly movieTimescale: number;
  /** The stated time at which the first sample starts, which is the position 0. */
  readonly origin: number;
  /** The end of the samples in the moov box, as their stated durations have it and as their positions do. */
  readonly statedEnd: number;
  readonly end: number;
  readonly isFragmented: boolean;
  /** The samples at the start that the codec's header says are never to be heard. */
  readonly preSkip: number;
  /** The delay that the encoder is known to have, which counts where the file states none. */
  readonly impliedDelay: number;
}

/** An entry of the list, in samples of audio. An empty edit, which is silence, has no `from`. */
interface Entry {
  readonly duration: number;
  readonly from: number | undefined;
}

/** Whether a list has more than one edit that is not empty, so that reading may have to go back. */
export function playsSeveralParts(elst: Uint8Array | undefined): boolean {
  const width = widthOf(elst);
  const count = Math.min(entryCount(elst, 4, 2 * width + 4), MAX_EDITS);
  const mediaTimes = Array.from({ length: count }, (_, i) => field(elst, 8 + i * (2 * width + 4) + width, 1));
  return mediaTimes.filter((highByte) => highByte < 0x80).length > 1;
}

function readEntries(
  elst: Uint8Array | undefined,
  { timing, movieTimescale, origin }: MediaFacts,
  warn: Warn,
): Entry[] {
  const width = widthOf(elst);
  const stride = 2 * width + 4;
  const count = entryCount(elst, 4, stride);
  if (count > MAX_EDITS) throw new CodecError('limit', `This MP4 file has more than ${MAX_EDITS} edits.`);
  const entries = Array.from({ length: count }, (_, i) => {
    const at = 8 + i * stride;
    const speed = field(elst, at + 2 * width);
    const isEmpty = field(elst, at + width, 1) >= 0x80;
    // Some writers put 0 or 1 for the normal speed. A sound cannot stand still, as a picture can.
    if (!isEmpty && speed > 1 && speed !== NORMAL_SPEED)
      warn(
        `An edit asks for ${Number(((speed | 0) / NORMAL_SPEED).toFixed(3))} times the speed, and is played at the normal one.`,
      );
    const stretch = !isEmpty && speed > 1 && speed < 2 ** 31 ? speed / NORMAL_SPEED : 1;
    return {
      duration: (stretch * field(elst, at, width) * timing.sampleRate) / movieTimescale,
      from: isEmpty ? undefined : Math.round(framesIn(field(elst, at + width, width), timing) - origin),
    };
  });
  const total = entries.reduce((sum, { duration }) => sum + duration, 0);
  if (total < MAX_STATED_COUNT) return entries;
  warn('The edit list of this file is damaged, so all of its audio is played.');
  return [];
}

/** Returns where in the media the last edit ends. Its duration is in the movie's ticks, which are often milliseconds. */
function endOfLastEdit(from: number, duration: number, media: MediaFacts): number {
  const { timing, movieTimescale, statedEnd, end, isFragmented } = media;
  const tick = timing.sampleRate / movieTimescale;
  const to = from + duration;
  // A writer of fragments knows no duration when it writes the list, or only that of the samples so far.
  if (duration === 0 || (isFragmented && to <= statedEnd + tick)) return Number.POSITIVE_INFINITY;
  if (isFragmented) return Math.round(to);
  if (tick > 1 ? statedEnd - to <= tick : statedEnd - to < 0.5) return Number.POSITIVE_INFINITY;
  // Where the stated durations do not add up to those of the packets, an end that trims padding counts from the end.
  return Math.max(Math.round(statedEnd - to < timing.sampleRate ? to + end - statedEnd : to), from);
}

function fromEntries(entries: readonly Entry[], media: MediaFacts): EditList {
  const edits: Edit[] = [];
  let time = 0;
  for (const [i, entry] of entries.entries()) {
    const start = Math.round(time);
    time += entry.duration;
    if (entry.from === undefined) continue;
    const { from, duration } = entry;
    const to =
      i === entries.length - 1 ? endOfLastEdit(from, duration, media) : from + Math.round(time) - start;
    const last = edits.at(-1);
    // A piece of a live stream starts at its first sample. After a silence, the pre-skip has its place in time.
    const skipped = Math.max((start === 0 ? media.preSkip : 0) - from, 0);
    if (last && last.to === from && last.start + last.to - last.from === start)
      edits[edits.length - 1] = { ...last, to };
    else if (to > from + skipped) edits.push({ start, from: from + skipped, to });
  }
  return { edits, silenceEnd: entries.at(-1)?.from === undefined ? Math.round(time) : 0 };
}

/** The tag has numbers in hexadecimal: 0, the delay, the padding and the length. */
function fromGaplessTag(
  tag: string | undefined,
  { timing, end, isFragmented }: MediaFacts,
): Edit | undefined {
  const match = /^\s*[\da-f]+ ([\da-f]{1,8}) ([\da-f]{1,8}) ([\da-f]{1,16})\b/i.exec(tag ?? '');
  if (!match) return undefined;
  // For HE-AAC, they count at the rate of the core if the track does.
  const scale = timing.sampleRate === 2 * timing.timescale ? 2 : 1;
  const [delay, padding, length] = match.slice(1).map((digits) => scale * Number.parseInt(digits, 16));
  if (delay > timing.sampleRate) return undefined;
  // A tag may have outlived the audio that it was made for, and must then not cut that short.
  const fits = length > 0 && !isFragmented && end - delay - length <= padding + 2 * timing.usual;
  return { start: 0, from: delay, to: fits ? delay + length : Number.POSITIVE_INFINITY };
}

export function readEdits(
  elst: Uint8Array | undefined,
  gaplessTag: string | undefined,
  media: MediaFacts,
  warn: Warn,
): EditList {
  const entries = readEntries(elst, media, warn);
  // A list of nothing but empty edits only delays the track.
  if (entries.every(({ from }) => from === undefined)) entries.push({ duration: 0, from: 0 });
  const list = fromEntries(entries, media);
  const [first, second] = list.edits;
  const playsAll = first && !second && first.from === 0 && first.to === Number.POSITIVE_INFINITY;
  const gapless = playsAll ? fromGaplessTag(gaplessTag, media) : undefined;
  if (gapless) return { ...list, edits: [{ ...gapless, start: first.start }] };
  return playsAll && first.start === 0 ? { ...list, edits: [{ ...first, from: media.impliedDelay }] } : list;
}

/** Returns the length of the audio, for media that ends at a position. */
export function editedLength({ edits, silenceEnd }: EditList, mediaEnd: number): number {
  const ends = edits.map(({ start, from, to }) =>
    from < mediaEnd ? start + Math.min(to, mediaEnd) - from : 0,
  );
  return Math.max(silenceEnd, ...ends);
}
