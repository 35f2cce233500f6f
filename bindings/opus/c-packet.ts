// The functions of opus.h that look at a packet or name things. They load no wasm.

import { areInts, holdsBytes, type IntPointer, report } from '../c-values.js';
import { arrayType, isBytes } from '../typed-arrays.js';
import { OPUS_BAD_ARG, OPUS_BANDWIDTH_NARROWBAND, OPUS_INVALID_PACKET } from './constants.js';
import { bandwidthIndex, frameCount, frameSamples, hasRedundancy, isCelt, parsePacket } from './packet.js';

const ERRORS = [
  'success',
  'invalid argument',
  'buffer too small',
  'internal error',
  'corrupted stream',
  'request not implemented',
  'invalid state',
  'memory allocation failed',
];

export function opus_strerror(error: number): string {
  return (areInts(error) && ERRORS[-error]) || 'unknown error';
}

export function opus_get_version_string(): string {
  return 'libopus 1.5.2';
}

/** `frames` gets a view of each frame. Returns their number. */
export function opus_packet_parse(
  data: Uint8Array,
  len: number,
  out_toc: Uint8Array | null,
  frames: Uint8Array[] | null,
  size: Int16Array,
  payload_offset?: IntPointer | null,
): number {
  if (!holdsBytes(data, len) || arrayType(size) !== 'Int16Array') return OPUS_BAD_ARG;
  const layout = parsePacket(data.subarray(0, len), false);
  if (typeof layout === 'string') return OPUS_INVALID_PACKET;
  if (size.length < layout.sizes.length) return OPUS_BAD_ARG;
  size.set(layout.sizes);
  if (isBytes(out_toc)) out_toc[0] = data[0];
  report(payload_offset, layout.payloadStart);
  for (
    let i = 0, at = layout.payloadStart;
    Array.isArray(frames) && i < layout.sizes.length;
    at += size[i++]
  ) {
    frames[i] = data.subarray(at, at + size[i]);
  }
  return layout.sizes.length;
}

export function opus_packet_get_bandwidth(data: Uint8Array): number {
  return holdsBytes(data, 1) ? OPUS_BANDWIDTH_NARROWBAND + bandwidthIndex(data[0]) : OPUS_BAD_ARG;
}

export function opus_packet_get_samples_per_frame(data: Uint8Array, Fs: number): number {
  return holdsBytes(data, 1) && areInts(Fs) ? Math.trunc((frameSamples(data[0]) * Fs) / 48000) : OPUS_BAD_ARG;
}

export function opus_packet_get_nb_channels(data: Uint8Array): number {
  return holdsBytes(data, 1) ? 1 + ((data[0] >> 2) & 1) : OPUS_BAD_ARG;
}

export function opus_packet_get_nb_frames(packet: Uint8Array, len: number): number {
  return holdsBytes(packet, len) && len > 0
    ? (frameCount(packet.subarray(0, len)) ?? OPUS_INVALID_PACKET)
    : OPUS_BAD_ARG;
}

export function opus_packet_get_nb_samples(packet: Uint8Array, len: number, Fs: number): number {
  const count = areInts(Fs) ? opus_packet_get_nb_frames(packet, len) : OPUS_BAD_ARG;
  if (count < 0) return count;
  const samples = count * opus_packet_get_samples_per_frame(packet, Fs);
  return 25 * samples > 3 * Fs ? OPUS_INVALID_PACKET : samples;
}

export function opus_packet_has_lbrr(packet: Uint8Array, len: number): number {
  if (!holdsBytes(packet, len)) return OPUS_BAD_ARG;
  if (len > 0 && isCelt(packet[0])) return 0;
  const layout = parsePacket(packet.subarray(0, len), false);
  return typeof layout === 'string' ? OPUS_INVALID_PACKET : Number(hasRedundancy(packet, layout));
}
