// The modes of celt.h, and the header packet of celt_header.h.

import {
  type ErrorPointer,
  holdsBytes,
  type IntPointer,
  inRange,
  isIntPointer,
  orIfFull,
  report,
} from '../c-values.js';
import type { CELTMode } from './constants.js';
import {
  CELT_ALLOC_FAIL,
  CELT_BAD_ARG,
  CELT_GET_BITSTREAM_VERSION,
  CELT_GET_LOOKAHEAD,
  CELT_GET_SAMPLE_RATE,
  CELT_INVALID_MODE,
  CELT_OK,
  CELT_UNIMPLEMENTED,
} from './constants.js';
import { type CeltMode, celtMode, FRAME_SIZES, SAMPLE_RATES } from './mode.js';

const BITSTREAM_VERSION = 0x8000000c | 0;
const modes = /* @__PURE__ */ new WeakMap<object, CeltMode>();

/** @internal */
export function tablesOf(mode: CELTMode | null): CeltMode | undefined {
  return mode ? modes.get(mode) : undefined;
}

export function celt_mode_create(Fs: number, frame_size: number, error?: ErrorPointer): CELTMode | null {
  const isValid = inRange(Fs, ...SAMPLE_RATES) && inRange(frame_size, ...FRAME_SIZES) && frame_size % 2 === 0;
  const tables = isValid ? orIfFull(() => celtMode(Fs, frame_size), CELT_ALLOC_FAIL) : CELT_BAD_ARG;
  report(error, typeof tables === 'number' ? tables : CELT_OK);
  if (typeof tables === 'number') return null;
  const mode = { kind: 'celt mode' } as const;
  modes.set(mode, tables);
  return mode;
}

export function celt_mode_destroy(mode: CELTMode | null): void {
  if (mode) modes.delete(mode);
}

export function celt_mode_info(mode: CELTMode | null, request: number, value: IntPointer): number {
  const tables = tablesOf(mode);
  if (!tables) return CELT_INVALID_MODE;
  const answer = new Map([
    [CELT_GET_LOOKAHEAD, tables.overlap],
    [CELT_GET_SAMPLE_RATE, tables.sampleRate],
    [CELT_GET_BITSTREAM_VERSION, BITSTREAM_VERSION],
  ]).get(request);
  if (answer === undefined) return CELT_UNIMPLEMENTED;
  if (!isIntPointer(value)) return CELT_BAD_ARG;
  value[0] = answer;
  return CELT_OK;
}

/** The first packet of CELT in Ogg. */
export class CELTHeader {
  /** Eight characters. */
  codec_id = '';
  /** Twenty characters. */
  codec_version = '';
  version_id = 0;
  header_size = 0;
  sample_rate = 0;
  nb_channels = 0;
  frame_size = 0;
  overlap = 0;
  bytes_per_packet = 0;
  extra_headers = 0;
}

const NUMBERS = [
  'version_id',
  'header_size',
  'sample_rate',
  'nb_channels',
  'frame_size',
  'overlap',
  'bytes_per_packet',
  'extra_headers',
] as const;
const TEXT_BYTES = 28;
const HEADER_BYTES = 60;
/** What the header says of itself, which leaves out its last field. */
const STATED_BYTES = 56;

function isHeader(header: unknown): header is CELTHeader {
  return typeof header === 'object' && header !== null;
}

export function celt_header_init(header: CELTHeader, m: CELTMode | null, channels: number): number {
  const tables = tablesOf(m);
  if (!tables) return CELT_INVALID_MODE;
  if (!isHeader(header) || !inRange(channels, 1, 2)) return CELT_BAD_ARG;
  Object.assign(header, {
    codec_id: 'CELT'.padEnd(8),
    codec_version: 'experimental'.padEnd(20),
    version_id: BITSTREAM_VERSION,
    header_size: STATED_BYTES,
    sample_rate: tables.sampleRate,
    nb_channels: channels,
    frame_size: tables.frameSize,
    overlap: tables.overlap,
    bytes_per_packet: -1,
    extra_headers: 0,
  });
  return CELT_OK;
}

/** Returns the packet's length, which is 60. */
export function celt_header_to_packet(header: CELTHeader, packet: Uint8Array, size: number): number {
  if (!isHeader(header) || !holdsBytes(packet, size) || size < HEADER_BYTES) return CELT_BAD_ARG;
  const text = `${header.codec_id}`.padEnd(8, '\0').slice(0, 8) + `${header.codec_version}`.padEnd(20, '\0');
  for (let i = 0; i < TEXT_BYTES; i++) packet[i] = text.charCodeAt(i);
  const view = new DataView(packet.buffer, packet.byteOffset);
  for (const [i, name] of NUMBERS.entries()) view.setInt32(TEXT_BYTES + 4 * i, header[name], true);
  return HEADER_BYTES;
}

/** Returns 60. A packet of 56 bytes has no extra headers. */
export function celt_header_from_packet(packet: Uint8Array, size: number, header: CELTHeader): number {
  if (!isHeader(header) || !holdsBytes(packet, size) || size < STATED_BYTES) return CELT_BAD_ARG;
  const view = new DataView(packet.buffer, packet.byteOffset);
  header.codec_id = String.fromCharCode(...packet.subarray(0, 8));
  header.codec_version = String.fromCharCode(...packet.subarray(8, TEXT_BYTES));
  for (const [i, name] of NUMBERS.entries()) {
    const at = TEXT_BYTES + 4 * i;
    header[name] = at + 4 <= size ? view.getInt32(at, true) : 0;
  }
  return HEADER_BYTES;
}
