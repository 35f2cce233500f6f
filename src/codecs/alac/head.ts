// The ALACSpecificConfig, which Apple calls the magic cookie, and the duration of a packet.

import { CodecError } from '../../../bindings/error.js';
import { hasText, readUint } from '../../core/bytes.js';

export interface AlacConfig {
  /** The 24 bytes of the config alone. */
  readonly description: Uint8Array;
  /** The samples of each channel in a packet that states no other number. */
  readonly maxFrameSize: number;
  readonly bits: number;
  readonly channels: number;
  readonly channelMask: number;
  readonly sampleRate: number;
}

const CONFIG_BYTES = 24;
const ATOM_HEADER_BYTES = 12;
/** Encoders use 4096. */
const MAX_FRAME_SIZE = 65536;
/** Mono, stereo, 3.0, 4.0 with a back centre, 5.0, 5.1, 6.1, and 7.1 with five speakers in front. */
export const MASKS: readonly number[] = [0x4, 0x3, 0x7, 0x107, 0x37, 0x3f, 0x13f, 0xff];

/** Older encoders put the config into an `alac` atom, which may follow a `frma` atom. Such cookies are read too. */
export function readAlacConfig(cookie: Uint8Array = new Uint8Array(0)): AlacConfig {
  let at = 0;
  for (const atom of ['frma', 'alac']) if (hasText(cookie, at + 4, atom)) at += ATOM_HEADER_BYTES;
  const description = Uint8Array.from(cookie.subarray(at, at + CONFIG_BYTES));
  const [version, bits, , , , channels] = description.subarray(4);
  const [maxFrameSize, sampleRate] = [0, 20].map((start) => readUint(description, start, 4, false));
  if (description.length < CONFIG_BYTES || maxFrameSize * channels === 0)
    throw new CodecError(
      'invalid-data',
      `The description of this ALAC stream is missing or damaged. It has to be an ALACSpecificConfig of ${CONFIG_BYTES} bytes.`,
    );
  if (version !== 0 || ![16, 20, 24, 32].includes(bits) || channels > MASKS.length)
    throw new CodecError(
      'unsupported',
      `This is ALAC of version ${version}, with ${channels} channels of ${bits} bits. ` +
        'Version 0 works, with up to 8 channels of 16, 20, 24 or 32 bits.',
    );
  if (maxFrameSize > MAX_FRAME_SIZE)
    throw new CodecError(
      'limit',
      `This ALAC stream claims packets of ${maxFrameSize} samples. The limit is ${MAX_FRAME_SIZE}.`,
    );
  return { description, maxFrameSize, bits, channels, channelMask: MASKS[channels - 1], sampleRate };
}

const [SINGLE, PAIR, LOW_FREQUENCY, DATA, FILL] = [0, 1, 3, 4, 6];

/** Up to 16 bits. Those after the end are 0. */
function bitsAt(data: Uint8Array, position: number, count: number): number {
  const at = position >> 3;
  return (((data[at] << 24) | (data[at + 1] << 16) | (data[at + 2] << 8)) << (position & 7)) >>> (32 - count);
}

/** Returns the position of the first element that is not one of data or filling. */
function skipPadding(data: Uint8Array): number {
  for (let position = 0; ; ) {
    const tag = bitsAt(data, position, 3);
    if (tag === FILL) {
      const count = bitsAt(data, position + 3, 4);
      position += count < 15 ? 7 + 8 * count : 15 + 8 * (14 + bitsAt(data, position + 7, 8));
    } else if (tag === DATA) {
      const count = bitsAt(data, position + 8, 8);
      const start = position + (count < 255 ? 16 : 24);
      const bytes = count < 255 ? count : count + bitsAt(data, position + 16, 8);
      const isAligned = bitsAt(data, position + 7, 1) === 1;
      position = (isAligned ? (start + 7) & ~7 : start) + 8 * bytes;
    } else return position;
  }
}

/** Returns the samples of each channel in a packet, or undefined if it does not start as one of this stream does. */
export function packetFrames(data: Uint8Array, { maxFrameSize }: AlacConfig): number | undefined {
  const start = skipPadding(data);
  const tag = bitsAt(data, start, 3);
  const isAudio =
    (tag === SINGLE || tag === PAIR || tag === LOW_FREQUENCY) && bitsAt(data, start + 7, 12) === 0;
  const statesSize = bitsAt(data, start + 19, 1) === 1;
  const frames = statesSize
    ? 65536 * bitsAt(data, start + 23, 16) + bitsAt(data, start + 39, 16)
    : maxFrameSize;
  return isAudio && frames <= maxFrameSize && start + (statesSize ? 55 : 23) <= 8 * data.length
    ? frames
    : undefined;
}
