// FLAC's metadata blocks and frame headers (RFC 9639, sections 8 and 9.1).

import { CodecError } from '../../bindings/error.js';
import { readUint } from './bytes.js';
import { readComments, toMetadata } from './comments.js';
import { emptyMetadata, type Metadata } from './metadata.js';
import { readPictureBlock } from './picture.js';
import { maskFor } from './speakers.js';
import { MAX_TAG_BYTES } from './tags.js';
import type { Warn } from './warnings.js';

export interface StreamInfo {
  readonly sampleRate: number;
  readonly channels: number;
  readonly bits: number;
  /** Undefined if blocks differ in size. */
  readonly blockSize: number | undefined;
  readonly maxBlockSize: number;
  readonly length: number | undefined;
  /** Undefined if the encoder left it out. */
  readonly md5: Uint8Array | undefined;
}

const STREAM_INFO = 0;
const COMMENTS = 4;
const PICTURE = 6;

function readStreamInfo(body: Uint8Array): StreamInfo {
  const field = (at: number, size: number) => readUint(body, at, size, false);
  const sampleRate = field(10, 3) >> 4;
  const bits = ((field(12, 2) >> 4) & 31) + 1;
  if (body.length < 34 || sampleRate === 0 || bits < 4)
    throw new CodecError('invalid-data', 'The STREAMINFO of this FLAC stream is damaged.');
  const md5 = body.slice(18, 34);
  return {
    sampleRate,
    channels: ((body[12] >> 1) & 7) + 1,
    bits,
    blockSize: field(0, 2) === field(2, 2) ? field(0, 2) : undefined,
    maxBlockSize: field(2, 2),
    length: field(13, 5) % 2 ** 36 || undefined,
    md5: md5.some(Boolean) ? md5 : undefined,
  };
}

/** Gathers what the metadata blocks say. */
export class FlacHeaders {
  readonly metadata: Metadata = emptyMetadata();
  #info: StreamInfo | undefined;
  #bytes = 0;
  readonly #warn: Warn;

  constructor(warn: Warn) {
    this.#warn = warn;
  }

  get info(): StreamInfo {
    if (this.#info) return this.#info;
    throw new CodecError('invalid-data', 'This FLAC stream has no STREAMINFO block.');
  }

  get channelMask(): number {
    const stated = this.metadata.tags.find(
      ([name]) => name.toUpperCase() === 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK',
    );
    const mask = Number(stated?.[1]);
    return maskFor(this.info.channels, mask >= 0 ? mask : undefined);
  }

  /** Whether a block, of which `header` is the first four bytes, is worth reading. */
  wants(header: Uint8Array): boolean {
    if (![STREAM_INFO, COMMENTS, PICTURE].includes(header[0] & 127)) return false;
    this.#bytes += readUint(header, 1, 3, false) + 256;
    if (this.#bytes > MAX_TAG_BYTES)
      this.#warn(`Some tags or pictures were skipped, as they are limited to ${MAX_TAG_BYTES} bytes.`);
    return this.#bytes <= MAX_TAG_BYTES;
  }

  add(header: Uint8Array, body: Uint8Array): void {
    const type = header[0] & 127;
    if (type === STREAM_INFO) this.#info ??= readStreamInfo(body);
    else if (type === PICTURE) this.metadata.pictures.push(...[readPictureBlock(body) ?? []].flat());
    else if (this.metadata.vendor === undefined) {
      const comments = readComments(body);
      if (!comments.whole) this.#warn('The tags are damaged. Those that could be read are given.');
      const { pictures, ...rest } = toMetadata(comments);
      Object.assign(this.metadata, rest, { pictures: [...this.metadata.pictures, ...pictures] });
    }
  }
}

export interface FrameHeader {
  readonly bytes: number;
  /** The samples of each channel, and the position of the first. */
  readonly size: number;
  readonly start: number;
  /** The channels less one, or 8 to 10 for the kinds of coupled stereo. */
  readonly assignment: number;
  readonly sampleRate: number;
}

export const MAX_FRAME_HEADER = 16;
const RATES = [0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];
const BITS = [0, 8, 12, -1, 16, 20, 24, 32];

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 128 ? 7 : 0)) & 255;
  }
  return crc;
}

/** Undefined unless the bytes start a frame of this stream. */
export function readFrameHeader(bytes: Uint8Array, info: StreamInfo): FrameHeader | undefined {
  if (bytes[0] !== 0xff || bytes[1] >> 1 !== 0x7c || bytes[3] & 1) return undefined;
  const [sizeCode, rateCode, assignment] = [bytes[2] >> 4, bytes[2] & 15, bytes[3] >> 4];
  const channels = assignment < 8 ? assignment + 1 : 2;
  if (sizeCode === 0 || rateCode === 15 || assignment > 10 || channels !== info.channels) return undefined;
  if ((BITS[(bytes[3] >> 1) & 7] || info.bits) !== info.bits) return undefined;

  // The number is coded like a character of UTF-8.
  const ones = Math.clz32(~(bytes[4] << 24));
  let number = bytes[4] & (127 >> ones);
  let at = 5;
  for (; at < 4 + ones; at++) number = 64 * number + (bytes[at] & 63);
  const sizeBytes = sizeCode === 6 || sizeCode === 7 ? sizeCode - 5 : 0;
  const usual = sizeCode === 1 ? 192 : sizeCode < 6 ? 144 << sizeCode : 1 << sizeCode;
  const size = sizeBytes > 0 ? readUint(bytes, at, sizeBytes, false) + 1 : usual;
  const rateBytes = rateCode < 12 ? 0 : Math.min(rateCode - 11, 2);
  const rate =
    RATES[rateCode] ?? [1000, 1, 10][rateCode - 12] * readUint(bytes, at + sizeBytes, rateBytes, false);
  at += sizeBytes + rateBytes + 1;
  if (at > bytes.length || crc8(bytes.subarray(0, at)) !== 0) return undefined;
  // Early encoders of varying blocks counted samples without saying so.
  const countsFrames = (bytes[1] & 1) === 0 && info.blockSize !== undefined;
  const start = countsFrames ? number * (info.blockSize || size) : number;
  return { bytes: at, size, start, assignment, sampleRate: rate || info.sampleRate };
}
