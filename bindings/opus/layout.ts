// The rate of an Opus coder, and how its channels are spread over streams (RFC 7845, section 5.1.1).

import { checkChoice, checkInteger } from '../checks.js';
import { CodecError, wrongArgument } from '../error.js';
import { isBytes } from '../typed-arrays.js';

export const SAMPLE_RATES: readonly number[] = [8000, 12000, 16000, 24000, 48000];

export interface OpusLayout {
  /** 8000, 12000, 16000, 24000 or 48000. Any decoder rate plays any packet. */
  readonly sampleRate: number;
  /** 1 by default. */
  readonly channels?: number;
  /**
   * 0 is mono or stereo, 1 is surround in Vorbis order, 2 and 3 are ambisonics, and 255 is channels with no
   * relation. By default it is the first of 0, 1 and 255 that has room for the channels.
   */
  readonly mappingFamily?: number;
  /** With `coupledStreams` and `mapping`, streams of your own in place of the family's. */
  readonly streams?: number;
  readonly coupledStreams?: number;
  /** For each channel, its place among the streams' channels, or 255 for silence. */
  readonly mapping?: Uint8Array | readonly number[];
}

/** All that a decoder needs to know of an encoder. It serves as the decoder's options. */
export interface OpusConfig {
  readonly sampleRate: number;
  readonly channels: number;
  readonly mappingFamily: number;
  readonly streams: number;
  readonly coupledStreams: number;
  /** Family 3 has none. */
  readonly mapping?: Uint8Array;
  /** Family 3 only. */
  readonly demixingMatrix?: Uint8Array;
  /** What makes up for the scale of the matrix. Family 3 only. */
  readonly gainDb?: number;
}

/** For 1 to 8 channels: the coupled streams, then the mapping. */
const SURROUND = ['00', '101', '1021', '20123', '204123', '2041235', '30412356', '306123457'];

/** Ambisonics has a square number of channels, which a stereo track may follow. */
export function besideSphere(channels: number): number {
  return channels - Math.floor(Math.sqrt(channels)) ** 2;
}

/** Some muxers give these families to any number of channels. */
export function isAmbisonic(family: unknown, channels: number): boolean {
  return (family === 2 || family === 3) && [0, 2].includes(besideSphere(channels));
}

function usualStreams(family: number, channels: number): { coupled: number; mapping: number[] } {
  const places = Array.from({ length: channels }, (_, channel) => channel);
  const refuse = (expected: string) =>
    wrongArgument('channels', `${expected} in mapping family ${family}`, channels);
  if (family === 255) return { coupled: 0, mapping: places };
  if (family <= 1) {
    if (channels > (family === 0 ? 2 : 8)) throw refuse(family === 0 ? '1 or 2' : 'from 1 to 8');
    const [coupled, ...mapping] = Array.from(SURROUND[channels - 1], Number);
    return { coupled, mapping };
  }
  if (!isAmbisonic(family, channels)) throw refuse('a square number, or two more for a stereo track,');
  const extra = besideSphere(channels);
  return {
    coupled: family === 3 ? channels >> 1 : extra / 2,
    mapping: places.map((place) => (place + extra) % channels),
  };
}

function checkMapping(mapping: unknown, channels: number, coded: number): Uint8Array {
  if (!(isBytes(mapping) || Array.isArray(mapping)) || mapping.length !== channels) {
    throw wrongArgument('mapping', `an array of ${channels} numbers`, mapping);
  }
  return Uint8Array.from(mapping, (place: unknown, i) =>
    place === 255 ? place : checkInteger(`mapping[${i}]`, place, 0, coded - 1),
  );
}

export function checkConfig(options: OpusLayout): OpusConfig {
  const cure = ' (encodeAudio and decodeAudio resample from and to any rate)';
  const sampleRate = checkChoice('sampleRate', options.sampleRate, SAMPLE_RATES, cure);
  const channels = checkInteger('channels', options.channels ?? 1, 1, 255);
  const own = (options.streams ?? options.coupledStreams ?? options.mapping) !== undefined;
  const fitting = channels > 8 || own ? 255 : Number(channels > 2);
  const mappingFamily = checkChoice('mappingFamily', options.mappingFamily ?? fitting, [0, 1, 2, 3, 255]);
  const usual = usualStreams(mappingFamily, channels);
  const streams = own ? checkInteger('streams', options.streams, 1, 255) : channels - usual.coupled;
  const coupledStreams = own
    ? checkInteger('coupledStreams', options.coupledStreams, 0, Math.min(streams, 255 - streams))
    : usual.coupled;
  const config = { sampleRate, channels, mappingFamily, streams, coupledStreams };
  if (mappingFamily === 3) return config;
  const mapped = {
    ...config,
    mapping: checkMapping(own ? options.mapping : usual.mapping, channels, streams + coupledStreams),
  };
  if (mappingFamily > 0 || hasUsualStreams(mapped)) return mapped;
  throw new CodecError(
    'invalid-argument',
    'Mapping family 0 is one plain stream. For streams of your own, use family 255.',
  );
}

export function hasUsualStreams({
  mappingFamily,
  channels,
  streams,
  coupledStreams,
  mapping,
}: OpusConfig): boolean {
  const usual = usualStreams(mappingFamily, channels);
  return (
    coupledStreams === usual.coupled &&
    streams === channels - usual.coupled &&
    (!mapping || usual.mapping.every((place, i) => place === mapping[i]))
  );
}

export function withMatrix(config: OpusConfig, matrix: unknown): OpusConfig {
  if (config.mappingFamily !== 3) return config;
  const size = 2 * config.channels * (config.streams + config.coupledStreams);
  if (isBytes(matrix) && matrix.length === size) return { ...config, demixingMatrix: new Uint8Array(matrix) };
  throw wrongArgument(
    'demixingMatrix',
    `a Uint8Array of ${size} bytes in mapping family 3, as in the encoder's config`,
    matrix,
  );
}
