// Writes the header of a FLAC frame (RFC 9639, section 9.1), without allocating.

import { crc8 } from './checksums.js';
import { BITS, RATES, type StreamInfo } from './head.js';

const NUMBER_AT = 4;

/** Writes a frame's number of up to 36 bits, coded like a character of UTF-8, and returns where it ends. */
export function writeCodedNumber(header: Uint8Array, number: number): number {
  let more = number < 128 ? 0 : 1;
  while (more > 0 && number >= 2 ** (6 + 5 * more)) more++;
  let rest = number;
  for (let i = more; i > 0; i--, rest = Math.floor(rest / 64)) header[NUMBER_AT + i] = 128 | (rest % 64);
  header[NUMBER_AT] = more === 0 ? rest : (0xff80 >> more) | rest;
  return NUMBER_AT + 1 + more;
}

/** The codes 13 and 14 are followed by the rate in Hz and in tens of Hz. The code 0 points to STREAMINFO. */
function rateCodeOf(rate: number): number {
  if (RATES.includes(rate)) return RATES.indexOf(rate);
  if (rate < 2 ** 16) return 13;
  return rate % 10 === 0 && rate < 10 * 2 ** 16 ? 14 : 0;
}

function writeShort(header: Uint8Array, at: number, value: number): number {
  header[at] = value >> 8;
  header[at + 1] = value;
  return at + 2;
}

/**
 * Writes a header with its checksum, and returns its length. It states the rate and the bits wherever it can, because
 * ffmpeg takes a frame that does not for damage.
 */
export function writeFrameHeader(
  header: Uint8Array,
  { sampleRate, bits, blockSize }: Pick<StreamInfo, 'sampleRate' | 'bits' | 'blockSize'>,
  number: number,
  size: number,
  assignment: number,
): number {
  const rateCode = rateCodeOf(sampleRate);
  const hasSizeCode = size >= 256 && size <= 32768 && (size & (size - 1)) === 0;
  header[0] = 0xff;
  header[1] = blockSize ? 0xf8 : 0xf9;
  header[2] = ((hasSizeCode ? 31 - Math.clz32(size) : 7) << 4) | rateCode;
  header[3] = (assignment << 4) | (Math.max(BITS.indexOf(bits), 0) << 1);
  let at = writeCodedNumber(header, number);
  if (!hasSizeCode) at = writeShort(header, at, size - 1);
  if (rateCode >= 13) at = writeShort(header, at, rateCode === 13 ? sampleRate : sampleRate / 10);
  header[at] = crc8(header, at);
  return at + 1;
}
