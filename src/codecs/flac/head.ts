import { CodecError } from '../../../bindings/error.js';
import { type Bytes, hasText, pack, readUint } from '../../core/bytes.js';
import type { CodecConfig } from '../../core/packet.js';
import { crc8 } from './checksums.js';
// FLAC's STREAMINFO block and the headers of its frames (RFC 9639, sections 8.2 and 9.1).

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

export function readStreamInfo(body: Uint8Array): StreamInfo {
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

/** The signature and the header of the STREAMINFO block, which come before its 34 bytes in a description. */
const INFO_AT = 8;
const INFO_BYTES = 34;

export function streamInfoOf({
  description = new Uint8Array(0),
}: Pick<CodecConfig, 'description'>): StreamInfo {
  if (hasText(description, 0, 'fLaC')) return readStreamInfo(description.subarray(INFO_AT));
  throw new CodecError('invalid-data', 'The description of this FLAC stream does not start with "fLaC".');
}

export function descriptionOf(streamInfo: Uint8Array): Bytes {
  return pack('fLaC', [3, 128], [1, INFO_BYTES], streamInfo.subarray(0, INFO_BYTES));
}

/** The description of a stream of `length` samples. Unless that is the whole stream, its sizes and its MD5 are unknown. */
export function describeFlac(config: CodecConfig, length: number | undefined): Bytes {
  const isWhole = streamInfoOf(config).length === length;
  const description = descriptionOf((config.description as Uint8Array).subarray(INFO_AT));
  const body = description.subarray(INFO_AT);
  if (isWhole) return description;
  const stated = pack([5, length !== undefined && length < 2 ** 36 ? length : 0]).reverse();
  stated[0] |= body[13] & 0xf0;
  body.fill(0, 4, 10).fill(0, 18).set(stated, 13);
  return description;
}

export interface FrameHeader {
  bytes: number;
  /** The samples of each channel, and the position of the first. */
  size: number;
  start: number;
  /** The channels less one, or 8 to 10 for the kinds of coupled stereo. */
  assignment: number;
  sampleRate: number;
}

/** The tag that names the speakers, where they are not the usual ones. */
export const MASK_TAG = 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK';

export const MAX_FRAME_HEADER = 16;
/** The rates and the bits that the codes in a frame's header stand for. */
export const RATES: readonly number[] = [
  0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000,
];
export const BITS: readonly number[] = [0, 8, 12, -1, 16, 20, 24, 32];

/** The Hz that a stated rate counts in, for the codes from 12 on. */
const RATE_UNITS = [1000, 1, 10];

/** Undefined unless the bytes start a frame of this stream. With `reused`, that is filled in, and nothing is allocated. */
export function readFrameHeader(
  bytes: Uint8Array,
  info: StreamInfo,
  reused?: FrameHeader,
): FrameHeader | undefined {
  if (bytes[0] !== 0xff || bytes[1] >> 1 !== 0x7c || bytes[3] & 1) return undefined;
  const sizeCode = bytes[2] >> 4;
  const rateCode = bytes[2] & 15;
  const assignment = bytes[3] >> 4;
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
    RATES[rateCode] ?? RATE_UNITS[rateCode - 12] * readUint(bytes, at + sizeBytes, rateBytes, false);
  at += sizeBytes + rateBytes + 1;
  if (at > bytes.length || crc8(bytes, at) !== 0) return undefined;
  // Early encoders of varying blocks counted samples without saying so.
  const countsFrames = (bytes[1] & 1) === 0 && info.blockSize !== undefined;
  const header = reused ?? { bytes: 0, size: 0, start: 0, assignment: 0, sampleRate: 0 };
  header.bytes = at;
  header.size = size;
  header.start = countsFrames ? number * (info.blockSize || size) : number;
  header.assignment = assignment;
  header.sampleRate = rate || info.sampleRate;
  return header;
}
