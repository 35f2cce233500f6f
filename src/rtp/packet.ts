// RTP packets (RFC 3550, section 5).

import { checkByteArray, checkBytes, checkInteger } from '../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../bindings/error.js';
import type { BytesLike } from '../../bindings/typed-arrays.js';
import { readUint, viewOf } from '../core/bytes.js';

export interface RtpPacket {
  readonly payloadType: number;
  readonly sequence: number;
  readonly timestamp: number;
  readonly ssrc: number;
  readonly marker?: boolean;
  /** The sources that a mixer has joined. */
  readonly csrcs?: readonly number[];
  /** Its data is a multiple of four bytes. */
  readonly extension?: { readonly profile: number; readonly data: Uint8Array };
  readonly payload: Uint8Array;
}

export const HEADER_BYTES = 12;
const MAX_WORD = 2 ** 32 - 1;

export function encodeRtpPacket(
  packet: Omit<RtpPacket, 'payload'> & { readonly payload: BytesLike },
): Uint8Array<ArrayBuffer> {
  const { payloadType, sequence, timestamp, ssrc, marker, csrcs = [], extension } = packet ?? {};
  checkInteger('The number of csrcs', csrcs?.length, 0, 15);
  const words = extension ? checkByteArray("The extension's data", extension.data).length / 4 : -1;
  if (!Number.isInteger(words) || words > 0xffff)
    throw wrongArgument("The extension's data", 'up to 65535 words of four bytes', extension?.data);
  const afterSources = HEADER_BYTES + 4 * csrcs.length;
  const start = afterSources + 4 * (words + 1);
  const payload = checkBytes('payload', packet.payload);
  const bytes = new Uint8Array(start + payload.length);
  const view = viewOf(bytes);
  bytes[0] = 0x80 | (extension ? 0x10 : 0) | csrcs.length;
  bytes[1] = (marker ? 0x80 : 0) | checkInteger('payloadType', payloadType, 0, 127);
  view.setUint16(2, checkInteger('sequence', sequence, 0, 0xffff));
  view.setUint32(4, checkInteger('timestamp', timestamp, 0, MAX_WORD));
  for (const [i, source] of [ssrc, ...csrcs].entries())
    view.setUint32(8 + 4 * i, checkInteger(i === 0 ? 'ssrc' : 'A csrc', source, 0, MAX_WORD));
  if (extension) {
    view.setUint16(afterSources, checkInteger("The extension's profile", extension.profile, 0, 0xffff));
    view.setUint16(afterSources + 2, words);
    bytes.set(extension.data, afterSources + 4);
  }
  bytes.set(payload, start);
  return bytes;
}

/** Gives the packet, or what is wrong with it. */
export function parseRtp(bytes: Uint8Array): RtpPacket | string {
  if (bytes.length < HEADER_BYTES)
    return `has ${bytes.length} bytes, and its header alone needs ${HEADER_BYTES}`;
  if (bytes[0] >> 6 !== 2) return `is of version ${bytes[0] >> 6}, and not 2`;
  // RFC 5761 tells the two apart on one port.
  if (bytes[1] >= 192 && bytes[1] < 224) return 'is RTCP';
  const number = (at: number, size: number) => readUint(bytes, at, size, false);
  const afterSources = HEADER_BYTES + 4 * (bytes[0] & 15);
  const start = bytes[0] & 0x10 ? afterSources + 4 + 4 * number(afterSources + 2, 2) : afterSources;
  const padding = bytes[0] & 0x20 ? bytes[bytes.length - 1] || Number.NaN : 0;
  if (!(start + padding <= bytes.length)) return 'is shorter than its header and its padding say';
  return {
    payloadType: bytes[1] & 127,
    sequence: number(2, 2),
    timestamp: number(4, 4),
    ssrc: number(8, 4),
    marker: bytes[1] >= 128,
    csrcs:
      afterSources === HEADER_BYTES
        ? []
        : Array.from({ length: bytes[0] & 15 }, (_, i) => number(HEADER_BYTES + 4 * i, 4)),
    extension:
      start > afterSources
        ? { profile: number(afterSources, 2), data: bytes.subarray(afterSources + 4, start) }
        : undefined,
    payload: bytes.subarray(start, bytes.length - padding),
  };
}

/** The payload and the extension are views of `bytes`. */
export function decodeRtpPacket(bytes: BytesLike): RtpPacket {
  const packet = parseRtp(checkBytes('The packet', bytes));
  if (typeof packet === 'string') throw new CodecError('invalid-data', `This RTP packet ${packet}.`);
  return packet;
}
