// The OpusHead functions of opusfile.h.

import { holdsBytes } from '../../../bindings/c-values.js';
import { isOpusHead, type OpusHeader, readOpusHead } from '../../codecs/opus/head.js';
import { hasText } from '../../core/bytes.js';
import { OggPageReader } from '../../formats/ogg/page.js';
import {
  OP_EBADHEADER,
  OP_EFAULT,
  OP_ENOTFORMAT,
  OP_EVERSION,
  OP_FALSE,
  OPUS_CHANNEL_COUNT_MAX,
} from './constants.js';

export interface OpusHead {
  version: number;
  channel_count: number;
  pre_skip: number;
  input_sample_rate: number;
  /** In 1/256 dB. */
  output_gain: number;
  mapping_family: number;
  stream_count: number;
  coupled_count: number;
  mapping: Uint8Array;
}

/** @internal */
export function toOpusHead(header: OpusHeader): OpusHead {
  const mapping = new Uint8Array(OPUS_CHANNEL_COUNT_MAX);
  mapping.set(header.mapping ?? []);
  return {
    version: header.version ?? 1,
    channel_count: header.channels,
    pre_skip: header.preSkip,
    input_sample_rate: header.sampleRate,
    output_gain: 256 * (header.gainDb ?? 0),
    mapping_family: header.mappingFamily,
    stream_count: header.streams,
    coupled_count: header.coupledStreams,
    mapping,
  };
}

/** Fills `head`, which may be any object. */
export function opus_head_parse(head: Partial<OpusHead> | null, data: Uint8Array, len: number): number {
  if (!holdsBytes(data, len)) return OP_EFAULT;
  const packet = data.subarray(0, len);
  if (!isOpusHead(packet)) return OP_ENOTFORMAT;
  if (packet[8] > 15) return OP_EVERSION;
  try {
    Object.assign(head ?? {}, toOpusHead(readOpusHead(packet)));
    return 0;
  } catch {
    return OP_EBADHEADER;
  }
}

export function opus_granule_sample(head: Pick<OpusHead, 'pre_skip'>, gp: number): number {
  return gp >= head?.pre_skip ? gp - head.pre_skip : -1;
}

export function op_test(
  head: Partial<OpusHead> | null,
  initial_data: Uint8Array,
  initial_bytes: number,
): number {
  if (!holdsBytes(initial_data, initial_bytes)) return OP_EFAULT;
  // The shortest page with an OpusHead.
  if (initial_bytes < 47) return OP_FALSE;
  if (!hasText(initial_data, 0, 'OggS')) return OP_ENOTFORMAT;
  for (const { first, body } of new OggPageReader().push(initial_data.subarray(0, initial_bytes))) {
    if (!first) return OP_ENOTFORMAT;
    if (isOpusHead(body)) return opus_head_parse(head, body, body.length);
  }
  return OP_FALSE;
}
