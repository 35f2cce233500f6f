// How the samples of PCM and ADPCM lie in a packet, which is a run of equal blocks.

import { CodecError } from '../../../bindings/error.js';
import { readUint } from '../../core/bytes.js';
import type { CodecConfig } from '../../core/packet.js';

export type SampleKind =
  'signed' | 'unsigned' | 'float' | 'alaw' | 'mulaw' | 'ima-wav' | 'ima-qt' | 'ms-adpcm';

export interface SampleCoding {
  readonly kind: SampleKind;
  /** The bits of a sample that are in use. */
  readonly bits: number;
  readonly bigEndian: boolean;
  /** A block holds one sample of each channel, except in ADPCM. */
  readonly blockBytes: number;
  readonly blockFrames: number;
  /** For Microsoft ADPCM: the number of predictors and their weights, as the file has them. */
  readonly predictors?: Uint8Array;
}

export const PCM_ENCODINGS: readonly string[] = [
  'u8',
  's8',
  ...['s16', 's24', 's32', 'f32', 'f64'].flatMap((name) => [`${name}le`, `${name}be`]),
];

/** The `encoding` of samples that each take `bytes`. `letter` is "s" for signed, "u" for unsigned or "f" for floats. */
export function encodingOf(letter: string, bytes: number, bigEndian: boolean): string {
  const encoding = `${letter}${8 * bytes}${bytes === 1 ? '' : bigEndian ? 'be' : 'le'}`;
  if (PCM_ENCODINGS.includes(encoding)) return encoding;
  throw new CodecError(
    'unsupported',
    `The file has ${letter === 'f' ? 'float' : 'signed'} samples of ${8 * bytes} bits. ` +
      'Integers of 8 to 32 bits and floats of 32 or 64 bits work.',
  );
}

/** The samples of each channel in the first bytes of a block. Only WAV's kinds of ADPCM may end in such a part. */
export function framesInPart(kind: SampleKind, channels: number, bytes: number): number {
  if (kind === 'ms-adpcm') return bytes < 7 * channels ? 0 : Math.floor((2 * bytes) / channels) - 12;
  return kind === 'ima-wav' ? Math.max(8 * Math.floor(bytes / (4 * channels)) - 7, 0) : 0;
}

/** ADPCM from WAV has the body of its fmt chunk as its description. IMA ADPCM without one is QuickTime's. */
export function codingOf({
  codec,
  channels,
  description,
  encoding = 's16le',
  bits,
}: CodecConfig): SampleCoding {
  if (codec.endsWith('adpcm')) {
    const blockBytes = description ? readUint(description, 12, 2, true) : 34 * channels;
    const kind = codec === 'ms-adpcm' ? codec : description ? 'ima-wav' : 'ima-qt';
    const blockFrames = kind === 'ima-qt' ? 64 : framesInPart(kind, channels, blockBytes);
    // Only the plain little-endian form of the chunk has the table at this place.
    const count = description?.[0] === 2 ? readUint(description, 20, 2, true) : 0;
    const table = description?.subarray(20, 22 + 4 * count);
    const predictors = count > 0 && count <= 256 && table?.length === 2 + 4 * count ? table : undefined;
    if (blockFrames > 1) return { kind, bits: 4, bigEndian: false, blockBytes, blockFrames, predictors };
    throw new CodecError('invalid-data', 'The blocks of this ADPCM stream are too short.');
  }
  const kind = codec === 'pcm' ? ({ u: 'unsigned', s: 'signed' }[encoding[0]] ?? 'float') : codec;
  const width = codec === 'pcm' ? Number.parseInt(encoding.slice(1), 10) : 8;
  const bigEndian = encoding.endsWith('be');
  return {
    kind: kind as SampleKind,
    bits: bits ?? width,
    bigEndian,
    blockBytes: (channels * width) / 8,
    blockFrames: 1,
  };
}
