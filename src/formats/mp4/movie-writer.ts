// Writes the boxes that describe a movie and its tracks (ISO/IEC 14496-12, sections 8.2 to 8.7). The movie counts time
// in samples of its audio, so that the edit list is exact.

import type { Bytes, Field } from '../../core/bytes.js';
import type { CodecConfig } from '../../core/packet.js';
import { box, fullBox, u16, u32, words, zeros } from './box-writer.js';

export const AUDIO_TRACK = 1;
export const CHAPTER_TRACK = 2;

/** These are 1 in the fixed-point forms of speed and of volume. */
const [NORMAL_SPEED, FULL_VOLUME] = [0x10000, 0x100];
const UNDETERMINED_LANGUAGE = 0x55c4;
const [IS_ENABLED, IS_IN_MOVIE] = [1, 2];
const IS_IN_THIS_FILE = 1;
/** Some readers take a duration of 32 bits to have a sign. */
const MAX_SHORT_DURATION = 2 ** 31 - 1;

export function identityMatrix(): Bytes {
  return words([0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000]);
}

/** The bytes of a time in the boxes of a movie: 4 in their version 0, and 8 in version 1. */
export type TimeWidth = 4 | 8;

export function timeWidthFor(duration: number): TimeWidth {
  return duration > MAX_SHORT_DURATION ? 8 : 4;
}

/** The dates of making and of change are left at 0, so that the same audio gives the same file. */
function datedBox(type: string, width: TimeWidth, flags: number, ...fields: readonly Field[]): Bytes {
  return fullBox(type, width >> 3, flags, zeros(2 * width), ...fields);
}

export function movieHeader(timescale: number, duration: number, width: TimeWidth): Bytes {
  const playing = [u32(NORMAL_SPEED), u16(FULL_VOLUME), zeros(10), identityMatrix(), zeros(24)];
  return datedBox('mvhd', width, 0, u32(timescale), [width, duration], ...playing, u32(CHAPTER_TRACK + 1));
}

export function handlerBox(type: string, name: string, manufacturer = '\0\0\0\0'): Bytes {
  return fullBox('hdlr', 0, 0, zeros(4), type, manufacturer, zeros(8), `${name}\0`);
}

export interface TrackParts {
  readonly id: number;
  readonly width: TimeWidth;
  /** The duration in the movie's ticks. */
  readonly duration: number;
  /** The edit list and the references to other tracks. */
  readonly relations: readonly Field[];
  /** The ticks of the media in a second, and its duration in them. */
  readonly timescale: number;
  readonly mediaDuration: number;
  readonly handler: Uint8Array;
  readonly mediaHeader: Uint8Array;
  readonly sampleEntry: Uint8Array;
  readonly tables: readonly Field[];
}

/** Only the audio track is played. */
export function trackBox(track: TrackParts): Bytes {
  const { id, width } = track;
  const isAudio = id === AUDIO_TRACK;
  const flags = isAudio ? IS_ENABLED | IS_IN_MOVIE : IS_IN_MOVIE;
  const playing = [zeros(12), u16(isAudio ? FULL_VOLUME : 0), zeros(2), identityMatrix(), zeros(8)];
  const timing: Field[] = [u32(track.timescale), [width, track.mediaDuration]];
  return box(
    'trak',
    datedBox('tkhd', width, flags, u32(id), zeros(4), [width, track.duration], ...playing),
    ...track.relations,
    box(
      'mdia',
      datedBox('mdhd', width, 0, ...timing, u16(UNDETERMINED_LANGUAGE), zeros(2)),
      track.handler,
      box(
        'minf',
        track.mediaHeader,
        box('dinf', fullBox('dref', 0, 0, u32(1), fullBox('url ', 0, IS_IN_THIS_FILE))),
        box('stbl', fullBox('stsd', 0, 0, u32(1), track.sampleEntry), ...track.tables),
      ),
    ),
  );
}

export interface AudioTrackParts
  extends Pick<TrackParts, 'width' | 'mediaDuration' | 'sampleEntry' | 'tables'> {
  /** The samples that are heard, or 0 for all after the delay. */
  readonly length: number;
  readonly hasChapterTrack?: boolean;
}

/** The one edit leaves out the codec's delay and padding. */
export function audioTrackBox({ sampleRate, delay = 0 }: CodecConfig, parts: AudioTrackParts): Bytes {
  const { width, length } = parts;
  const edit: Field[] = [[width, length], [width, delay], u32(NORMAL_SPEED)];
  return trackBox({
    ...parts,
    id: AUDIO_TRACK,
    duration: length,
    relations: [
      box('edts', fullBox('elst', width >> 3, 0, u32(1), ...edit)),
      parts.hasChapterTrack ? box('tref', box('chap', u32(CHAPTER_TRACK))) : '',
    ],
    timescale: sampleRate,
    handler: handlerBox('soun', 'SoundHandler'),
    mediaHeader: fullBox('smhd', 0, 0, zeros(4)),
  });
}

/** The first brand is the major one. */
export function fileTypeBox(...brands: readonly string[]): Bytes {
  return box('ftyp', brands[0], zeros(4), ...brands);
}
