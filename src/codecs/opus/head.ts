// The OpusHead header, which describes an Opus stream (RFC 7845, section 5, and RFC 8486).

import { CodecError } from '../../../bindings/error.js';
import type { OpusConfig } from '../../../bindings/opus/layout.js';
import { type Bytes, hasText, pack, viewOf } from '../../core/bytes.js';
import type { CodecConfig } from '../../core/packet.js';
import { gainSteps } from '../../metadata/gain-tags.js';

export interface OpusHeader extends OpusConfig {
  /** The rate that the audio had before it was encoded, or 0. Decoding gives 48 kHz. */
  readonly sampleRate: number;
  /** The samples at 48 kHz to drop at the start. */
  readonly preSkip: number;
  readonly version?: number;
}

export function isOpusHead(packet: Uint8Array): boolean {
  return hasText(packet, 0, 'OpusHead');
}

function damaged(problem: string): CodecError {
  return new CodecError('invalid-data', `The OpusHead header ${problem}.`);
}

export function readOpusHead(packet: Uint8Array): OpusHeader {
  if (!isOpusHead(packet) || packet.length < 19) throw damaged('is missing or too short');
  const view = viewOf(packet);
  const [version, channels, mappingFamily] = [packet[8], packet[9], packet[18]];
  if (version > 15)
    throw new CodecError(
      'unsupported',
      `This Opus stream is of version ${version}. Versions up to 15 are read.`,
    );
  if (![0, 1, 2, 3, 255].includes(mappingFamily)) {
    throw new CodecError(
      'unsupported',
      `This Opus stream has mapping family ${mappingFamily}. Families 0, 1, 2, 3 and 255 are read.`,
    );
  }
  if (channels === 0 || channels > ([2, 8][mappingFamily] ?? 255))
    throw damaged(`has ${channels} channels in mapping family ${mappingFamily}`);
  const common = {
    version,
    channels,
    mappingFamily,
    preSkip: view.getUint16(10, true),
    sampleRate: view.getUint32(12, true),
    gainDb: view.getInt16(16, true) / 256,
  };
  if (mappingFamily === 0)
    return {
      ...common,
      streams: 1,
      coupledStreams: channels - 1,
      mapping: Uint8Array.of(0, 1).slice(0, channels),
    };

  const [streams, coupledStreams] = [packet[19], packet[20]];
  const coded = streams + coupledStreams;
  const size = mappingFamily === 3 ? 2 * channels * coded : channels;
  const table = packet.slice(21, 21 + size);
  if (table.length !== size || streams === 0 || coupledStreams > streams || coded > 255)
    throw damaged('has no valid table of streams');
  if (mappingFamily === 3) return { ...common, streams, coupledStreams, demixingMatrix: table };
  if (table.some((place) => place >= coded && place !== 255))
    throw damaged('maps a channel to a stream that is not there');
  return { ...common, streams, coupledStreams, mapping: table };
}

export function writeOpusHead(header: OpusHeader): Bytes {
  const {
    channels,
    preSkip,
    sampleRate,
    gainDb = 0,
    mappingFamily,
    streams,
    coupledStreams,
    mapping,
    demixingMatrix,
  } = header;
  const table =
    mappingFamily === 0 ? '' : pack([1, streams], [1, coupledStreams], demixingMatrix ?? mapping ?? '');
  return pack(
    'OpusHead\x01',
    [1, channels],
    [2, preSkip],
    [4, sampleRate],
    [2, gainSteps(gainDb) & 0xffff],
    [1, mappingFamily],
    table,
  );
}

/** The header in a config's description. Mono and stereo can do without one, and then skip nothing. */
export function opusHeaderOf({ description, channels }: CodecConfig): OpusHeader {
  if (description) return readOpusHead(description);
  if (channels < 1 || channels > 2)
    throw new CodecError(
      'invalid-data',
      `The Opus track of ${channels} channels has no header, which it needs as its description.`,
    );
  const mapping = Uint8Array.of(0, 1).slice(0, channels);
  return {
    sampleRate: 48000,
    channels,
    mappingFamily: 0,
    streams: 1,
    coupledStreams: channels - 1,
    mapping,
    preSkip: 0,
  };
}

/** The encoder, as the tags of a file name it. */
export const VENDOR = 'libopus 1.5.2, Timbrel';
