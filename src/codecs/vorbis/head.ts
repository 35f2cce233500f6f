// The headers of Vorbis (section 4.2 of its specification), less the contents of the third.

import { CodecError } from '../../../bindings/error.js';
import { type Bytes, hasText, pack, viewOf } from '../../core/bytes.js';
import type { PacketTimer } from '../../core/codec.js';
import type { CodecConfig } from '../../core/packet.js';
import { type CommentsInput, writeComments } from '../../metadata/comments.js';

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

export function writeVorbisComments(comments: CommentsInput): Bytes {
  return writeComments({ ...comments, suffix: Uint8Array.of(1) }, 0, '\x03vorbis');
}

/** Joins the three headers as Matroska and WebCodecs do, in Xiph's lacing. Without the second, it has no tags. */
export function describeVorbis([first, second, third]: readonly (Uint8Array | undefined)[]): Bytes {
  const headers = [first, second ?? writeVorbisComments({ vendor: '', comments: [] }), third] as Uint8Array[];
  const sizes = headers
    .slice(0, 2)
    .map(({ length }) => new Uint8Array(Math.floor(length / 255) + 1).fill(255).fill(length % 255, -1));
  return pack([1, 2], ...sizes, ...headers);
}

/** The three headers in a config's description. */
export function vorbisHeadersOf({ description = new Uint8Array(0) }: CodecConfig): Uint8Array[] {
  let at = 1;
  const readSize = () => {
    const start = at;
    while (description[at++] === 255);
    return 255 * (at - start - 1) + description[at - 1];
  };
  const [first, second] = [readSize(), readSize()];
  if (description[0] !== 2 || !(at + first + second <= description.length))
    throw new CodecError('invalid-data', 'The Vorbis track lacks its three headers.');
  return [
    description.subarray(at, at + first),
    description.subarray(at + first, at + first + second),
    description.subarray(at + first + second),
  ];
}

/** Two blocks in a row give a quarter of the sum of their sizes. `blockSize` is 0 for a packet that is no audio. */
export function vorbisTimer(blockSize: (data: Uint8Array) => number): PacketTimer {
  let before = 0;
  return (data) => {
    const size = blockSize(data);
    const frames = size > 0 && before > 0 ? (before + size) / 4 : 0;
    before = size || before;
    return frames;
  };
}
