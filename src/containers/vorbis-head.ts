// The headers of Vorbis (section 4.2 of its specification), less the contents of the third.

import { CodecError } from '../../bindings/error.js';
import { type Bytes, hasText, pack, viewOf } from './bytes.js';
import { type Comments, writeComments } from './comments.js';

export const IDENTIFICATION = 1;
export const COMMENTS = 3;
export const SETUP = 5;
export const SIGNATURE_BYTES = 7;

export interface VorbisHead {
  readonly channels: number;
  readonly sampleRate: number;
  /** Hints, which are not above 0 where the encoder gave none. */
  readonly maxBitrate: number;
  readonly nominalBitrate: number;
  readonly minBitrate: number;
  /** The samples in each kind of block. */
  readonly shortSize: number;
  readonly longSize: number;
}

export function isVorbisHeader(packet: Uint8Array, type = IDENTIFICATION): boolean {
  return packet[0] === type && hasText(packet, 1, 'vorbis');
}

export function readVorbisHead(packet: Uint8Array): VorbisHead {
  const damaged = (what: string) => new CodecError('invalid-data', `The first header of Vorbis ${what}.`);
  if (!isVorbisHeader(packet)) throw damaged('does not start with "\\x01vorbis"');
  if (packet.length < 30) throw damaged(`has ${packet.length} bytes, and not 30`);
  const view = viewOf(packet);
  const version = view.getUint32(7, true);
  if (version !== 0)
    throw new CodecError('unsupported', `This Vorbis stream is of version ${version}. Only 0 is defined.`);
  const [channels, sampleRate] = [packet[11], view.getUint32(12, true)];
  const [shortSize, longSize] = [1 << (packet[28] & 15), 1 << (packet[28] >> 4)];
  if (channels === 0 || sampleRate === 0) throw damaged(`gives ${channels} channels at ${sampleRate} Hz`);
  if (shortSize < 64 || longSize < shortSize || longSize > 8192)
    throw damaged(`gives blocks of ${shortSize} and ${longSize} samples, and not of 64 up to 8192`);
  if (!(packet[29] & 1)) throw damaged('lacks its last bit');
  const [maxBitrate, nominalBitrate, minBitrate] = [16, 20, 24].map((at) => view.getInt32(at, true));
  return { channels, sampleRate, maxBitrate, nominalBitrate, minBitrate, shortSize, longSize };
}

export function writeVorbisComments(comments: Comments): Bytes {
  return pack([1, COMMENTS], 'vorbis', writeComments({ ...comments, suffix: Uint8Array.of(1) }));
}
