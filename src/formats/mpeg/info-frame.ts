// The first frame of an MP3 file may hold no audio but facts about the rest: a Xing, Info or VBRI header. LAME and
// ffmpeg extend the first two with the samples that the encoder added, which makes a file gapless.

import { faacVendor } from '../../codecs/aac/head.js';
import { HEADER_BYTES } from '../../codecs/mp3/head.js';
import { ascii, readUint } from '../../core/bytes.js';
import type { TagList } from '../../core/metadata.js';
import { type Frame, frameSamples, isAdts } from './frame-header.js';

/** What a file states about its frames. */
export interface StatedFacts {
  /** The frames that hold audio. */
  readonly frames?: number;
  /** The size of those frames and the info frame together. */
  readonly bytes?: number;
  /** The samples that are decoded before the audio starts, and after it ends, at the rate of the decoder's output. */
  readonly delay?: number;
  readonly padding?: number;
  readonly vendor?: string;
  readonly tags?: TagList;
}

/** The filterbank of a layer III decoder delays its output by this many samples. Encoders do not count them. */
export const DECODER_DELAY = 529;

/**
 * The nine letters by which Timbrel names itself. ffmpeg and the browsers honour the delay and the padding only after
 * the name of LAME or of ffmpeg's libraries, so the first four say whose header this is, and the rest who wrote it.
 */
export const OWN_ENCODER_NAME = 'LAME Tmbr';

const [XING, INFO, VBRI] = [0x58696e67, 0x496e666f, 0x56425249];
const VBRI_AT = 36;
/** The sizes of the optional fields of a Xing header: frames, bytes, table of contents and quality. */
const XING_FIELDS = [4, 4, 100, 4];
const LAME_BYTES = 24;

function wordAt(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

function isXingAt(data: Uint8Array, at: number): boolean {
  const word = wordAt(data, at);
  return word === XING || word === INFO;
}

/** A gain is three bits that say which it is, three for its origin, a sign and nine bits of tenths of a decibel. */
function readReplayGain(lame: Uint8Array): TagList {
  const tags: TagList = [];
  for (const field of [readUint(lame, 15, 2, false), readUint(lame, 17, 2, false)]) {
    const name = ['TRACK', 'ALBUM'][(field >> 13) - 1];
    const decibels = ((field & 0x200 ? -1 : 1) * (field & 0x1ff)) / 10;
    if (name && field & 0x1c00) tags.push([`REPLAYGAIN_${name}_GAIN`, `${decibels.toFixed(2)} dB`]);
  }
  const peak = readUint(lame, 11, 4, false) / 2 ** 23;
  if (peak > 0 && tags.length > 0) tags.push(['REPLAYGAIN_TRACK_PEAK', peak.toFixed(6)]);
  return tags;
}

function readXing(data: Uint8Array, start: number): StatedFacts {
  const flags = wordAt(data, start + 4);
  let at = start + 8;
  const [frames, bytes] = XING_FIELDS.map((size, bit) => {
    if (!(flags & (1 << bit))) return undefined;
    at += size;
    // An encoder that wrote into a pipe has left zeros here.
    return readUint(data, at - size, 4, false) || undefined;
  });
  const lame = data.subarray(at, at + LAME_BYTES);
  const name = /^(LAME|Lav[fc]|L\d\.\d)[ -~]*/.exec(ascii(lame, 0, 9))?.[0].trim();
  const vendor = name === OWN_ENCODER_NAME ? 'Timbrel' : name;
  // Before version 3.90, LAME wrote only its name.
  if (!vendor || lame.length < LAME_BYTES || /^LAME3\.[0-8]\d(\D|$)/.test(vendor))
    return { frames, bytes, vendor };
  const added = readUint(lame, 21, 3, false);
  const delay = (added >> 12) + DECODER_DELAY;
  const padding = Math.max((added & 0xfff) - DECODER_DELAY, 0);
  return { frames, bytes, delay, padding, vendor, tags: readReplayGain(lame) };
}

/** FAAC names itself in a first frame that is its delay, and ffmpeg and FAAD leave that frame out. */
export function readFaacFacts(frame: Frame): StatedFacts | undefined {
  const vendor = isAdts(frame.header) && faacVendor(frame.data);
  return vendor ? { delay: frameSamples(frame.header), vendor } : undefined;
}

/** Returns what an info frame states, and undefined for a frame of audio. */
export function readInfoFrame({ data, header }: Frame): StatedFacts | undefined {
  if (isAdts(header) || header.layer !== 3) return undefined;
  const at = HEADER_BYTES + header.sideInfoBytes;
  if (isXingAt(data, at)) return readXing(data, at);
  // Encoders disagree on whether a checksum moves the Xing header.
  if (header.hasCrc && isXingAt(data, at + 2)) return readXing(data, at + 2);
  if (wordAt(data, VBRI_AT) !== VBRI) return undefined;
  const [bytes, frames] = [10, 14].map((field) => readUint(data, VBRI_AT + field, 4, false) || undefined);
  return { frames, bytes };
}

/**
 * Reads the gapless facts of iTunes, which are hexadecimal numbers in a comment. Converters copy that comment to files
 * that it does not describe, so it counts only if it adds up to whole frames. `scale` is 2 for HE-AAC and otherwise 1.
 */
export function readItunesFacts(comment: string, { header }: Frame, scale: number): StatedFacts | undefined {
  const [, delay, padding, length] = comment
    .trim()
    .split(/\s+/)
    .map((field) => Number.parseInt(field, 16));
  const frames = (delay + padding + length) / (frameSamples(header) * scale);
  if (!(length > 0 && delay >= 0 && padding >= 0 && delay + padding < 2 ** 15 && Number.isInteger(frames)))
    return undefined;
  const uncounted = isAdts(header) ? 0 : DECODER_DELAY;
  return { frames, delay: delay + uncounted, padding: Math.max(padding - uncounted, 0) };
}
