// Writes the descriptors of MPEG-4 Systems (ISO/IEC 14496-1, section 7.2.6), which descriptors.ts reads.

import { type Bytes, type Field, packBigEndian } from '../../core/bytes.js';
import { DECODER_CONFIG, DECODER_SPECIFIC_INFO, ES_DESCRIPTOR } from './descriptors.js';

const SYNC_LAYER_CONFIG = 6;
/** The type of an audio stream, with the reserved bit that follows it. */
const AUDIO_STREAM = 0x15;
const PREDEFINED_FOR_MP4 = 2;

/** What is known of a stream's packets. 0 stands for unknown. */
export interface StreamRates {
  readonly largestPacketBytes: number;
  readonly peakBitrate: number;
  readonly meanBitrate: number;
}

export const UNKNOWN_RATES: StreamRates = { largestPacketBytes: 0, peakBitrate: 0, meanBitrate: 0 };

/** The size takes four bytes of seven bits, as in the files of Apple's encoder. */
function descriptor(tag: number, ...fields: readonly Field[]): Bytes {
  const body = packBigEndian(...fields);
  const size = Uint8Array.of(21, 14, 7, 0).map((shift) => ((body.length >> shift) & 127) | (shift ? 128 : 0));
  return packBigEndian([1, tag], size, body);
}

/** Returns an ES_Descriptor, which is the body of an `esds` box after its version and flags. */
export function writeEsds(
  objectType: number,
  description: Uint8Array | undefined,
  { largestPacketBytes, peakBitrate, meanBitrate }: StreamRates = UNKNOWN_RATES,
): Bytes {
  const config = descriptor(
    DECODER_CONFIG,
    [1, objectType],
    [1, AUDIO_STREAM],
    [3, largestPacketBytes],
    [4, peakBitrate],
    [4, meanBitrate],
    description ? descriptor(DECODER_SPECIFIC_INFO, description) : '',
  );
  return descriptor(ES_DESCRIPTOR, [3, 0], config, descriptor(SYNC_LAYER_CONFIG, [1, PREDEFINED_FOR_MP4]));
}
