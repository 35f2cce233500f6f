// How each codec is stored in MP4: the description in its stsd box, its samples, and what it needs before a seek.

import { CodecError } from '../../../bindings/error.js';
import { readAacConfig } from '../../codecs/aac/config.js';
import { readAdtsHeader } from '../../codecs/aac/head.js';
import { readAlacConfig } from '../../codecs/alac/head.js';
import { describeFlac, streamInfoOf } from '../../codecs/flac/head.js';
import { opusHeaderOf, writeOpusHead } from '../../codecs/opus/head.js';
import { type Bytes, type Field, readUint } from '../../core/bytes.js';
import { type CodecConfig, fullDuration, type Packet } from '../../core/packet.js';
import { box, fullBox, u16, u32, zeros } from './box-writer.js';
import { type StreamRates, writeEsds } from './descriptor-writer.js';

/** The objectTypeIndication of AAC, and those of MP3 in MPEG 1 and in MPEG 2. */
const [MPEG_4_AUDIO, MPEG_1_AUDIO, MPEG_2_AUDIO] = [0x40, 0x6b, 0x69];
const MAX_UINT16 = 65535;
/** Opus needs 80 ms before a position. */
const OPUS_PRE_ROLL = 3840;

/** What is known of a track once its packets have been written. */
export interface TrackSummary extends StreamRates {
  /** The samples of audio in all the packets, with the delay and the padding. */
  readonly frames: number;
}

/** The dOps box has the fields of an OpusHead, with their high bytes first. */
function opusBox(config: CodecConfig): Bytes {
  const head = writeOpusHead({ ...opusHeaderOf(config), preSkip: Math.min(config.delay ?? 0, MAX_UINT16) });
  const turned = (at: number, size: number): Field => [size, readUint(head, at, size, true)];
  return box('dOps', zeros(1), turned(9, 1), turned(10, 2), turned(12, 4), turned(16, 2), head.subarray(18));
}

/** Returns the type of the description, the bits of a sample, and the box with the codec's headers. */
function codecParts(
  config: CodecConfig,
  summary?: TrackSummary,
): [type: string, bits: number, headers: Bytes] {
  const { codec, description, sampleRate } = config;
  if (codec === 'opus') return ['Opus', 16, opusBox(config)];
  if (codec === 'alac') {
    const alac = readAlacConfig(description);
    return ['alac', alac.bits, fullBox('alac', 0, 0, alac.description)];
  }
  if (codec === 'flac') {
    // The box has the metadata blocks without the signature before them.
    const blocks = describeFlac(config, summary?.frames).subarray('fLaC'.length);
    return ['fLaC', streamInfoOf(config).bits, fullBox('dfLa', 0, 0, blocks)];
  }
  const esds =
    codec === 'aac'
      ? writeEsds(MPEG_4_AUDIO, description, summary)
      : writeEsds(sampleRate >= 32000 ? MPEG_1_AUDIO : MPEG_2_AUDIO, undefined, summary);
  return ['mp4a', 16, fullBox('esds', 0, 0, esds)];
}

export function writeSampleEntry(config: CodecConfig, summary?: TrackSummary): Bytes {
  const [type, bits, headers] = codecParts(config, summary);
  // A rate that does not fit 16 bits is halved until it does. The codec's headers have the true one.
  let rate = config.sampleRate;
  while (rate > MAX_UINT16) rate /= 2;
  const statedRate = Number.isInteger(rate) ? rate : MAX_UINT16;
  const dataReference = u16(1);
  const format = [u16(config.channels), u16(bits), zeros(4), u16(statedRate), zeros(2)];
  return box(type, zeros(6), dataReference, zeros(8), ...format, headers);
}

/** Returns a function that gives what MP4 stores of a packet. That is all of it, unless it is AAC in an ADTS frame. */
export function samplerFor({ codec, sampleRate, description }: CodecConfig): (packet: Packet) => Uint8Array {
  if (codec !== 'aac') return ({ data }) => data;
  const { frameLength, coreRate } = readAacConfig(description as Uint8Array);
  return (packet) => {
    const { data } = packet;
    if (fullDuration(packet) * coreRate > frameLength * sampleRate)
      throw new CodecError(
        'unsupported',
        'MP4 cannot hold AAC with several blocks in one ADTS frame. Convert it instead of copying it.',
      );
    const header = readAdtsHeader(data);
    return header?.bytes === data.length ? data.subarray(header.headerBytes) : data;
  };
}

/** Whether a codec's packets need those before them, which the "roll" group says (ISO/IEC 14496-12, section 10.1). */
function hasRollGroup({ codec }: CodecConfig): boolean {
  return codec === 'aac' || codec === 'opus';
}

/**
 * Returns the description of the roll group, for packets of `packetFrames`. Without that group, Apple's players take
 * AAC to have a delay of 2112 samples, whatever the edit list says.
 */
export function rollDescription(config: CodecConfig, packetFrames: number): Field {
  const packets = config.codec === 'opus' ? Math.ceil(OPUS_PRE_ROLL / packetFrames) : 1;
  return hasRollGroup(config)
    ? fullBox('sgpd', 1, 0, 'roll', u32(2), u32(1), u16(-packets & MAX_UINT16))
    : '';
}

/** Returns the box that puts `count` samples into the roll group. */
export function rollMembers(config: CodecConfig, count: number): Field {
  return hasRollGroup(config) && count > 0 ? fullBox('sbgp', 0, 0, 'roll', u32(1), u32(count), u32(1)) : '';
}
