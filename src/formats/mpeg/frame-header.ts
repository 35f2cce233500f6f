// MP3 and AAC in ADTS are both a run of frames that start with a sync word. This file lets one reader serve both.

import { type AdtsHeader, readAdtsHeader } from '../../codecs/aac/head.js';
import { type MpegHeader, readMpegHeader } from '../../codecs/mp3/head.js';

export type FrameHeader = MpegHeader | AdtsHeader;

/** This many bytes are enough to read the header of a frame, or to recognise that of a tag. */
export const LOOKAHEAD_BYTES = 11;

/** What all the frames of one stream have in common. */
export interface FrameFormat {
  /** The bits of the header that do not change within a stream. */
  readonly fixedBits: number;
  /** The size of a frame without its padding in the free format, whose headers state no size. */
  readonly freeBytes?: number;
}

/** A whole frame, with its header. */
export interface Frame {
  readonly data: Uint8Array;
  readonly header: FrameHeader;
}

export function isAdts(header: FrameHeader): header is AdtsHeader {
  return 'objectType' in header;
}

export function readFrameHeader(bytes: Uint8Array, at: number): FrameHeader | undefined {
  // ADTS has the layer that MPEG audio reserves.
  return (bytes[at + 1] & 6) === 0 ? readAdtsHeader(bytes, at) : readMpegHeader(bytes, at);
}

/** For ADTS these are the profile, the rate and the channels. For MP3 they are the version, the layer and the rate. */
export function fixedBitsAt(bytes: Uint8Array, at: number): number {
  const second = bytes[at + 1];
  const third = bytes[at + 2];
  if ((second & 6) === 0) return 0x10000 | ((third & 0xfd) << 2) | (bytes[at + 3] >> 6);
  const isFreeFormat = third < 0x10;
  return ((second & 0x1e) << 8) | (third & 0x0c) | (isFreeFormat ? 1 : 0);
}

/** Returns the header at `at` if it starts a frame of the given format. */
export function headerOfFormat(bytes: Uint8Array, at: number, format: FrameFormat): FrameHeader | undefined {
  return fixedBitsAt(bytes, at) === format.fixedBits ? readFrameHeader(bytes, at) : undefined;
}

export function isSameFormat(a: FrameFormat, b: FrameFormat): boolean {
  return a.fixedBits === b.fixedBits && a.freeBytes === b.freeBytes;
}

export function frameBytes(header: FrameHeader, { freeBytes = 0 }: FrameFormat): number {
  return header.bytes || freeBytes + (header as MpegHeader).padding;
}

/** The samples of each channel in a frame, at the rate that its header states. */
export function frameSamples(header: FrameHeader): number {
  return isAdts(header) ? 1024 * header.blocks : header.samples;
}

/** The mean size of the frames at a header's bitrate. Padding keeps frame number n within a few bytes of n times this. */
export function meanFrameBytes({ samples, bitrate, sampleRate }: MpegHeader): number {
  return (samples * bitrate) / (8 * sampleRate);
}

/** What a decoder is given of a frame: all of an MP3 frame, and the raw data blocks of an ADTS frame. */
export function payloadOf({ data, header }: Frame): Uint8Array {
  if (!isAdts(header)) return data;
  const blocks = data.subarray(header.headerBytes);
  if (!header.hasCrc || header.blocks === 1) return blocks;
  // Each of several protected blocks ends with two bytes of checksum. The header says where the later ones start.
  const ends = Array.from({ length: header.blocks }, (_, block) =>
    block + 1 < header.blocks ? (data[7 + 2 * block] << 8) | data[8 + 2 * block] : blocks.length,
  );
  return blocks.filter((_, at) => !ends.includes(at + 1) && !ends.includes(at + 2));
}
