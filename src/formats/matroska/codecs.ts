// The codec IDs of Matroska, and what their CodecPrivate holds (the IETF's Matroska Media Container Codec Specifications).

import { CodecError, describe } from '../../../bindings/error.js';
import { AAC_RATES } from '../../codecs/aac/head.js';
import { encodingOf } from '../../codecs/pcm/coding.js';
import { readUint } from '../../core/bytes.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { CodecConfig } from '../../core/packet.js';
import { readFormat } from '../wav/header.js';

/** The codecs that are read, by their IDs. */
const CODECS: readonly (readonly [RegExp, string])[] = [
  [/^A_OPUS$/, 'opus'],
  [/^A_VORBIS$/, 'vorbis'],
  [/^A_FLAC$/, 'flac'],
  [/^A_PCM\/(INT\/LIT|INT\/BIG|FLOAT\/IEEE)$/, 'pcm'],
  [/^A_MPEG\/L1$/, 'mp1'],
  [/^A_MPEG\/L2$/, 'mp2'],
  [/^A_MPEG\/L3$/, 'mp3'],
  [/^A_AAC(\/MPEG[24]\/.*)?$/, 'aac'],
  [/^A_ALAC$/, 'alac'],
];
const OTHER_CODECS: readonly (readonly [RegExp, string])[] = [
  [/^A_AC3/, 'AC-3'],
  [/^A_EAC3/, 'E-AC-3'],
  [/^A_DTS/, 'DTS'],
  [/^A_TRUEHD/, 'TrueHD'],
];

/** The CodecPrivate of this ID is the fmt chunk of a WAV file, which names the codec by a tag. */
const WINDOWS_ID = 'A_MS/ACM';
const WINDOWS_CODECS: Readonly<Record<number, string>> = { 80: 'mp2', 85: 'mp3', 255: 'aac' };
const WINDOWS_FORMAT_BYTES = 18;
/** The profiles that end the old IDs of AAC, in the order of their audio object types. */
const AAC_PROFILES = ['MAIN', 'LC', 'SSR', 'LTP'];

/** What a track says of its codec. */
export interface StoredCodec {
  readonly id: string;
  readonly codecPrivate: Uint8Array | undefined;
  readonly sampleRate: number;
  readonly channels: number;
  readonly bits: number | undefined;
}

/** Returns the config of PCM or ADPCM from Windows, or undefined for another codec. */
function windowsConfig({ codecPrivate = new Uint8Array(0) }: StoredCodec): CodecConfig | undefined {
  try {
    return readFormat(codecPrivate, true);
  } catch (error) {
    if (error instanceof CodecError) return undefined;
    throw error;
  }
}

/** Returns the codec's name. One that Timbrel does not decode has a `title` for messages too. */
export function identifyCodec(stored: StoredCodec): { codec: string; title?: string } {
  const { id, codecPrivate = new Uint8Array(2) } = stored;
  const tag = readUint(codecPrivate, 0, 2, true);
  const codec =
    id === WINDOWS_ID
      ? (WINDOWS_CODECS[tag] ?? windowsConfig(stored)?.codec)
      : CODECS.find(([pattern]) => pattern.test(id))?.[1];
  if (codec) return { codec };
  const title = OTHER_CODECS.find(([pattern]) => pattern.test(id))?.[1];
  const unnamed = id === WINDOWS_ID ? `Windows format 0x${tag.toString(16)}` : describe(id);
  return { codec: (title ?? id.slice(2)).toLowerCase(), title: title ?? unnamed };
}

/** Early muxers stored no AudioSpecificConfig. Spectral band replication is then found in the packets. */
function impliedAacDescription({ id, sampleRate, channels }: StoredCodec): Uint8Array {
  const objectType = AAC_PROFILES.indexOf(id.split('/')[2]) + 1 || 2;
  const distances = AAC_RATES.map((rate) => Math.abs(rate - sampleRate));
  const rateIndex = distances.indexOf(Math.min(...distances));
  const channelConfig = channels === 8 ? 7 : channels < 7 ? channels : 0;
  const bits = (objectType << 11) | (rateIndex << 7) | (channelConfig << 3);
  return Uint8Array.of(bits >> 8, bits);
}

export function configOf(codec: string, stored: StoredCodec): CodecConfig {
  const { id, sampleRate, channels, bits = 16 } = stored;
  const isWindows = id === WINDOWS_ID;
  const given = isWindows ? stored.codecPrivate?.subarray(WINDOWS_FORMAT_BYTES) : stored.codecPrivate;
  const format = { codec, sampleRate, channels };
  if (codec === 'aac')
    return { ...format, description: given?.length ? given : impliedAacDescription(stored) };
  if (/^mp\d$/.test(codec)) return format;
  if (isWindows) return windowsConfig(stored) ?? format;
  if (codec !== 'pcm') return { ...format, description: given };
  checkStoredFormat(sampleRate, channels);
  const bytes = Math.ceil(bits / 8);
  const letter = id === 'A_PCM/FLOAT/IEEE' ? 'f' : bytes === 1 ? 'u' : 's';
  return { ...format, encoding: encodingOf(letter, bytes, id === 'A_PCM/INT/BIG') };
}
