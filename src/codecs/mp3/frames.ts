// What the frames of a stream of MPEG audio have in common, and how they lie in its packets.

import type { CodecConfig } from '../../core/packet.js';
import { type MpegHeader, readMpegHeader } from './head.js';

/** The rates of MPEG 1, 2 and 2.5, each three in the order of their index in a header. */
export const SAMPLE_RATES: readonly number[] = [44100, 48000, 32000, 22050, 24000, 16000, 11025, 12000, 8000];

export const RISING_RATES: readonly number[] = [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000];

export const MAX_FRAME_SIZE = 1152;

/** The free format leaves the size of a frame open. This is more than twice what 640 kbit/s give at 8 kHz. */
export const MAX_FRAME_BYTES = 16384;

/** The bits of a header's `version` field, for each three of `SAMPLE_RATES`. */
const VERSION_BITS = [3, 2, 0];

const knownHeaders = /* @__PURE__ */ new Map<number, MpegHeader | undefined>();

/** Does what `readMpegHeader` does, but makes the object of each kind of header only once. */
export function headerAt(bytes: Uint8Array, at: number): MpegHeader | undefined {
  if (at + 3 >= bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const key = (bytes[at + 1] << 8) | (bytes[at + 2] & 0xfe) | Number(bytes[at + 3] >= 0xc0);
  const known = knownHeaders.get(key);
  if (known) return known;
  const header = readMpegHeader(bytes, at);
  knownHeaders.set(key, header);
  return header;
}

/** The four bytes of a header without checksum and padding, for a config whose rate is one of `SAMPLE_RATES`. */
export function headerBytes({ codec, sampleRate, channels }: CodecConfig, bitrateIndex: number): Uint8Array {
  const rate = SAMPLE_RATES.indexOf(sampleRate);
  const layer = Number(codec.slice(-1));
  return Uint8Array.of(
    0xff,
    0xe1 | (VERSION_BITS[Math.floor(rate / 3)] << 3) | ((4 - layer) << 1),
    (bitrateIndex << 4) | ((rate % 3) << 2),
    channels === 1 ? 0xc0 : 0,
  );
}

/** The header of a frame with the config's layer, rate and channels. */
export function headerFor(config: CodecConfig, bitrateIndex: number): MpegHeader {
  return readMpegHeader(headerBytes(config, bitrateIndex)) as MpegHeader;
}

/** Returns the header at `at` if it starts a frame of a stream with this rate. */
export function frameAt(packet: Uint8Array, at: number, sampleRate: number): MpegHeader | undefined {
  const header = headerAt(packet, at);
  return header?.sampleRate === sampleRate ? header : undefined;
}

/** The bytes that a frame has from `at` on. One in the free format takes the rest of the packet. */
export function frameBytes({ bytes }: MpegHeader, packet: Uint8Array, at: number): number {
  return Math.min(bytes || MAX_FRAME_BYTES, packet.length - at);
}

/** The samples of the frames in a packet. That is one frame as a rule, but files remuxed from AVI have several. */
export function packetSamples(packet: Uint8Array, sampleRate: number): number {
  let samples = 0;
  let at = 0;
  for (let header = frameAt(packet, 0, sampleRate); header; header = frameAt(packet, at, sampleRate)) {
    samples += header.samples;
    at += frameBytes(header, packet, at);
  }
  return samples;
}
