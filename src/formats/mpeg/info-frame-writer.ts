// Writes the first frame of an MP3 file: a Xing header with the size of the rest and a table for seeking, and LAME's
// extension of it with the samples that a player is to leave out.

import { HEADER_BYTES, type MpegHeader, readMpegHeader } from '../../codecs/mp3/head.js';
import { type Bytes, packBigEndian } from '../../core/bytes.js';
import { DECODER_DELAY, OWN_ENCODER_NAME } from './info-frame.js';

/** The extension has twelve bits for the delay, and as many for the padding. */
const MAX_ADDED = 4095;
export const MAX_DELAY: number = MAX_ADDED + DECODER_DELAY;

/** The size of a Xing header with all its fields, and of the extension. */
export const INFO_BYTES = 156;
const [HAS_FRAMES, HAS_BYTES, HAS_TABLE, HAS_QUALITY] = [1, 2, 4, 8];
const TABLE_ENTRIES = 100;
const [UNKNOWN_METHOD, CONSTANT_BITRATE] = [0, 1];
const LAST_BITRATE_INDEX = 14;
/** At most so many offsets are kept for the table, however long the file is. */
const MAX_OFFSETS = 2048;

/** The CRC-16 of LAME has the polynomial 0x8005, with the lowest bit first. */
const CRC_TABLE = /* @__PURE__ */ Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  return crc;
});

function lameCrc(bytes: Uint8Array, before = 0): number {
  let crc = before;
  for (let i = 0; i < bytes.length; i++) crc = (crc >> 8) ^ CRC_TABLE[(crc ^ bytes[i]) & 255];
  return crc;
}

/**
 * Returns a frame of silence that has room for `room` bytes after its side information. It is like the frame `model`,
 * and has the same bitrate if that is enough.
 */
export function emptyFrameLike(model: Uint8Array, room: number): Bytes {
  const { bitrate, padding, sideInfoBytes } = readMpegHeader(model) as MpegHeader;
  // The new frame has no checksum, no padding and no joint coding.
  const header = Uint8Array.of(0xff, model[1] | 1, model[2] & 0xfc, model[3] & 0xcf);
  let size = bitrate === 0 ? model.length - padding : (readMpegHeader(header) as MpegHeader).bytes;
  while (size < HEADER_BYTES + sideInfoBytes + room && header[2] >> 4 < LAST_BITRATE_INDEX) {
    header[2] += 0x10;
    size = (readMpegHeader(header) as MpegHeader).bytes;
  }
  const frame = new Uint8Array(size);
  frame.set(header);
  return frame;
}

/** Sums up the frames of a file for its info frame. */
export class FrameTally {
  frames = 0;
  bytes = 0;
  crc = 0;
  /** The bitrate of the frames, or undefined if they differ in it. */
  bitrate: number | undefined;
  /** The offset of every frame whose number is a multiple of `#step`. */
  #offsets: number[] = [];
  #step = 1;

  add(frame: Uint8Array, { bitrate }: MpegHeader): void {
    if (this.#offsets.length === MAX_OFFSETS) {
      this.#offsets = this.#offsets.filter((_, i) => i % 2 === 0);
      this.#step *= 2;
    }
    if (this.frames % this.#step === 0) this.#offsets.push(this.bytes);
    this.bitrate = this.frames === 0 || bitrate === this.bitrate ? bitrate : undefined;
    this.crc = lameCrc(frame, this.crc);
    this.bytes += frame.length;
    this.frames++;
  }

  /** For each hundredth of the duration, its offset in 256ths of the size. Both count the info frame. */
  table(infoBytes: number): Bytes {
    return Uint8Array.from({ length: TABLE_ENTRIES }, (_, percent) => {
      const offset = this.#offsets[Math.floor((percent * this.frames) / TABLE_ENTRIES / this.#step)] ?? 0;
      return percent && Math.floor((256 * (infoBytes + offset)) / (infoBytes + this.bytes));
    });
  }
}

export interface InfoFacts {
  /** The samples that a decoder drops at the start, from `DECODER_DELAY` to `MAX_DELAY`, and those that are heard. */
  readonly delay: number;
  readonly length: number;
  /** This is missing while the frames are still to come. */
  readonly tally?: FrameTally;
}

/** Returns the info frame for a file whose first frame of audio is `model`. */
export function writeInfoFrame(model: Uint8Array, { delay, length, tally }: InfoFacts): Bytes {
  const frame = emptyFrameLike(model, INFO_BYTES);
  const { samples, sideInfoBytes, bitrate } = readMpegHeader(frame) as MpegHeader;
  const frames = tally?.frames ?? Math.ceil((delay + length) / samples);
  const padding = Math.min(Math.max(frames * samples - delay - length, 0) + DECODER_DELAY, MAX_ADDED);
  const isSized = tally !== undefined && frame.length + tally.bytes < 2 ** 32;
  const bytes = isSized ? frame.length + tally.bytes : 0;
  // Players take the bitrate of a frame that is named "Info" for that of the whole file.
  const isConstant = tally?.bitrate === bitrate;
  const fields = packBigEndian(
    isConstant ? 'Info' : 'Xing',
    [4, HAS_FRAMES | HAS_QUALITY | (isSized ? HAS_BYTES | HAS_TABLE : 0)],
    [4, frames],
    isSized ? packBigEndian([4, bytes], tally.table(frame.length)) : '',
    [4, 0],
    OWN_ENCODER_NAME,
    [1, isConstant ? CONSTANT_BITRATE : UNKNOWN_METHOD],
    // The lowpass, the peak, two gains and the encoder's flags are not stated.
    [10, 0],
    [1, isConstant ? Math.min(bitrate / 1000, 255) : 0],
    [3, ((delay - DECODER_DELAY) << 12) | padding],
    // Nor are the source, a change of gain and the preset.
    [4, 0],
    [4, bytes],
    [2, tally?.crc ?? 0],
  );
  const start = HEADER_BYTES + sideInfoBytes;
  const end = start + fields.length;
  frame.set(fields, start);
  frame.set(packBigEndian([2, lameCrc(frame.subarray(0, end))]), end);
  return frame;
}
