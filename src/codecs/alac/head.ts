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
const MASKS = [0x4, 0x3, 0x7, 0x107, 0x37, 0x3f, 0x13f, 0xff];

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

/** Returns the samples of each channel in a packet, or undefined if it does not start as one of this stream does. */
export function packetFrames(data: Uint8Array, { maxFrameSize }: AlacConfig): number | undefined {
  let position = 0;
  function read(count: number): number {
    let value = 0;
    for (; count > 0; count--, position++) value = 2 * value + ((data[position >> 3] >> (~position & 7)) & 1);
    return value;
  }
  let tag = read(3);
  for (; tag === DATA || tag === FILL; tag = read(3)) {
    const isAligned = tag === DATA && read(5) % 2 === 1;
    let bytes = read(tag === DATA ? 8 : 4);
    if (bytes === (tag === DATA ? 255 : 15)) bytes += read(8) - (tag === FILL ? 1 : 0);
    position = (isAligned ? (position + 7) & ~7 : position) + 8 * bytes;
  }
  const isAudio = (tag === SINGLE || tag === PAIR || tag === LOW_FREQUENCY) && read(16) % 4096 === 0;
  const frames = read(4) >= 8 ? read(32) : maxFrameSize;
  return isAudio && frames <= maxFrameSize && position <= 8 * data.length ? frames : undefined;
}
