// What WAV, AIFF and raw PCM have in common: one run of equal blocks.

import { MAX_CHANNELS } from '../../bindings/checks.js';
import { CodecError } from '../../bindings/error.js';
import type { Metadata } from './metadata.js';
import type { Task } from './task.js';

export const MAX_SAMPLE_RATE = 2 ** 24;

export interface SampleCoding {
  readonly kind: 'signed' | 'unsigned' | 'float' | 'alaw' | 'mulaw' | 'ima-wav' | 'ima-qt';
  /** The bits of a sample that are in use. */
  readonly bits: number;
  readonly bigEndian: boolean;
  /** A block holds one sample of each channel, except in ADPCM. */
  readonly blockBytes: number;
  readonly blockFrames: number;
}

export interface PcmFile {
  readonly sampleRate: number;
  readonly channels: number;
  readonly channelMask: number;
  /** For each channel in WAV order, its place in the file, if that differs. */
  readonly places?: readonly number[];
  readonly coding: SampleCoding;
  readonly dataStart: number;
  /** Unknown if the samples run to the end of a stream. */
  readonly dataBytes: number | undefined;
  readonly metadata: Metadata;
  /** Reads the tags after the samples, where the source did not allow a look ahead. */
  readonly readTrailer?: () => Task<void>;
}

export function checkStoredFormat(sampleRate: number, channels: number): void {
  const found = `The file claims ${channels} channels at ${sampleRate} Hz`;
  if (!(sampleRate >= 1 && channels >= 1)) throw new CodecError('invalid-data', `${found}.`);
  if (channels > MAX_CHANNELS || sampleRate > MAX_SAMPLE_RATE) {
    throw new CodecError(
      'limit',
      `${found}. The limits are ${MAX_CHANNELS} channels and ${MAX_SAMPLE_RATE} Hz.`,
    );
  }
}

/** The coding of samples that each take `bytes`. */
export function plainCoding(
  kind: SampleCoding['kind'],
  channels: number,
  bytes: number,
  bigEndian: boolean,
  bits = 8 * bytes,
): SampleCoding {
  const sizes = { signed: [1, 2, 3, 4], float: [4, 8] }[kind as string] ?? [1];
  if (!sizes.includes(bytes)) {
    const cure = 'Integers of 8 to 32 bits and floats of 32 or 64 bits work.';
    throw new CodecError('unsupported', `The file has ${kind} samples of ${8 * bytes} bits. ${cure}`);
  }
  return { kind, bits, bigEndian, blockBytes: channels * bytes, blockFrames: 1 };
}
