// The descriptors of MPEG-4 Systems (ISO/IEC 14496-1, section 7.2.6), in which MP4 and CAF files name their codec.

import { CodecError } from '../../../bindings/error.js';
import { readUint } from '../../core/bytes.js';

export const ES_DESCRIPTOR = 3;
export const DECODER_CONFIG = 4;
export const DECODER_SPECIFIC_INFO = 5;
/** The flags of an ES_Descriptor, each of which announces a field. */
const [DEPENDS_ON_STREAM, HAS_URL, HAS_CLOCK_STREAM] = [0x80, 0x40, 0x20];
/** The bytes of a DecoderConfigDescriptor before the descriptors in it. */
const DECODER_CONFIG_BYTES = 13;

export interface ElementaryStream {
  /** The objectTypeIndication, such as 0x40 for AAC and 0x6b for MP3. */
  readonly objectType: number;
  /** The DecoderSpecificInfo, which for AAC is the AudioSpecificConfig. */
  readonly description?: Uint8Array;
  /** The average bitrate, if it is stated. */
  readonly bitrate?: number;
}

/** Returns the body of the first descriptor with this tag. Its size has seven bits in each of up to four bytes. */
function findDescriptor(bytes: Uint8Array, tag: number): Uint8Array | undefined {
  for (let at = 0; at + 2 <= bytes.length; ) {
    const found = bytes[at++];
    let size = 0;
    for (let count = 0, more = true; more && count < 4; count++) {
      more = bytes[at] >= 0x80;
      size = 128 * size + (bytes[at++] & 0x7f);
    }
    if (found === tag) return bytes.subarray(at, at + size);
    at += size;
  }
  return undefined;
}

/** Returns the descriptors that an ES_Descriptor holds after its own fields. */
function innerDescriptors(stream: Uint8Array): Uint8Array {
  const flags = stream[2];
  let at = flags & DEPENDS_ON_STREAM ? 5 : 3;
  if (flags & HAS_URL) at += 1 + stream[at];
  return stream.subarray(flags & HAS_CLOCK_STREAM ? at + 2 : at);
}

/** Reads an ES_Descriptor, which is the body of an `esds` box after its version and flags. */
export function readEsds(bytes: Uint8Array): ElementaryStream {
  const stream = findDescriptor(bytes, ES_DESCRIPTOR);
  const config = stream && findDescriptor(innerDescriptors(stream), DECODER_CONFIG);
  if (!config || config.length < DECODER_CONFIG_BYTES)
    throw new CodecError('invalid-data', 'The descriptor that names the codec of this file is damaged.');
  const description = findDescriptor(config.subarray(DECODER_CONFIG_BYTES), DECODER_SPECIFIC_INFO);
  return {
    objectType: config[0],
    description: description?.length ? description.slice() : undefined,
    bitrate: readUint(config, 9, 4, false) || undefined,
  };
}
