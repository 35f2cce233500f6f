// The codec of a CAF file, from its `desc` chunk, its magic cookie in `kuki` and its channel layout in `chan`.

import { CodecError, describe } from '../../../bindings/error.js';
import { BITS, descriptionOf } from '../../codecs/flac/head.js';
import { encodingOf } from '../../codecs/pcm/coding.js';
import { ascii, hasText, pack, viewOf } from '../../core/bytes.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { CodecConfig } from '../../core/packet.js';
import { maskFor } from '../../pcm/speakers.js';
import { readAppleLayout } from '../aiff/apple-layout.js';
import { readEsds } from '../mp4/descriptors.js';
import type { Chunks } from './chunks.js';

/** The `desc` chunk. */
export interface Description {
  readonly codec: string;
  readonly sampleRate: number;
  readonly channels: number;
  /** What these mean depends on the codec. */
  readonly flags: number;
  readonly bits: number;
  /** The bytes of a packet and its samples of each channel. Each is 0 if it varies, and the packet table then has it. */
  readonly packetBytes: number;
  readonly packetFrames: number;
  /** Whether the packets are blocks of PCM or ADPCM, which have one size and need no cookie. */
  readonly isPcm: boolean;
}

const PCM_CODECS: Readonly<Record<string, string>> = {
  lpcm: 'pcm',
  alaw: 'alaw',
  ulaw: 'mulaw',
  ima4: 'ima-adpcm',
  'ms\0\x02': 'ms-adpcm',
  'ms\0\x11': 'ima-adpcm',
};
const CODECS: Readonly<Record<string, string>> = {
  ...PCM_CODECS,
  alac: 'alac',
  'aac ': 'aac',
  aach: 'aac',
  aacp: 'aac',
  '.mp1': 'mp1',
  '.mp2': 'mp2',
  '.mp3': 'mp3',
  'ms\0U': 'mp3',
  opus: 'opus',
  flac: 'flac',
};
const OTHER_CODECS: Readonly<Record<string, string>> = {
  aacl: 'AAC-LD',
  aace: 'AAC-ELD',
  aacf: 'AAC-ELD',
  aacg: 'AAC-ELD',
  usac: 'xHE-AAC',
  paac: 'AAC with DRM',
  'ac-3': 'AC-3',
  'ec-3': 'E-AC-3',
  samr: 'AMR',
  sawb: 'AMR-WB',
  ilbc: 'iLBC',
  agsm: 'GSM 6.10',
  'ms\x001': 'GSM 6.10',
  MAC3: 'MACE',
  MAC6: 'MACE',
  QDMC: 'QDesign Music',
  QDM2: 'QDesign Music',
  Qclp: 'QCELP',
};
export const IS_FLOAT = 1;
export const IS_LITTLE_ENDIAN = 2;
const IMA4_BLOCK_BYTES = 34;

export function readDescription({ desc }: Chunks): Description {
  if (!desc || desc.length < 32)
    throw new CodecError('invalid-data', 'This CAF file has no desc chunk to describe its audio.');
  const view = viewOf(desc);
  const [sampleRate, id] = [Math.round(view.getFloat64(0)), ascii(desc, 8, 4)];
  const [flags, packetBytes, packetFrames, channels, bits] = [12, 16, 20, 24, 28].map((at) =>
    view.getUint32(at),
  );
  if (!Object.hasOwn(CODECS, id))
    throw new CodecError(
      'unsupported',
      `This CAF file holds ${OTHER_CODECS[id] ?? `the format ${describe(id)}`}, which Timbrel does not decode there. ` +
        'PCM, A-law, mu-law, ADPCM, ALAC, AAC, MP3, Opus and FLAC work.',
    );
  checkStoredFormat(sampleRate, channels);
  const isPcm = Object.hasOwn(PCM_CODECS, id);
  return { codec: CODECS[id], sampleRate, channels, flags, bits, packetBytes, packetFrames, isPcm };
}

function sampleCoding(description: Description): Pick<CodecConfig, 'encoding' | 'bits' | 'description'> {
  const { codec, sampleRate, channels, flags, bits, packetBytes, packetFrames } = description;
  if (codec === 'pcm') {
    const bytes = packetBytes / channels / packetFrames;
    if (!Number.isInteger(bytes) || bits < 1 || bits > 8 * bytes)
      throw new CodecError(
        'invalid-data',
        `This CAF file claims ${channels} channels of ${bits} bits in packets of ${packetBytes} bytes.`,
      );
    const encoding = encodingOf(flags & IS_FLOAT ? 'f' : 's', bytes, !(flags & IS_LITTLE_ENDIAN));
    return { encoding, ...(bits < 8 * bytes && !(flags & IS_FLOAT) && { bits }) };
  }
  const isApples = packetFrames === 64 && packetBytes === IMA4_BLOCK_BYTES * channels;
  if (!codec.endsWith('adpcm') || isApples) return {};
  // Microsoft's kinds of ADPCM are described as in the fmt chunk of WAV.
  const bytesPerSecond = Math.round((sampleRate * packetBytes) / packetFrames);
  const tag = codec === 'ms-adpcm' ? 2 : 0x11;
  const format = pack(
    [2, tag],
    [2, channels],
    [4, sampleRate],
    [4, bytesPerSecond],
    [2, packetBytes],
    [2, 4],
  );
  const weights = tag === 2 ? [7, 256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232] : [];
  const extra = pack(...[packetFrames, ...weights].map((value) => [2, value & 0xffff] as const));
  return { description: pack(format, [2, extra.length], extra) };
}

/** Without a layout, the channels are taken as in WAV. */
export function pcmConfig(description: Description, { chan }: Chunks): CodecConfig {
  const { codec, sampleRate, channels } = description;
  const { channelMask, places } = (chan && readAppleLayout(chan, channels)) ?? {};
  const speakers = { channelMask: maskFor(channels, channelMask), ...(places && { places }) };
  return { codec, sampleRate, channels, ...sampleCoding(description), ...speakers };
}

/** Apple's cookie is the `dfLa` box of MP4. ffmpeg writes STREAMINFO alone, or nothing, and then a frame tells the bits. */
function flacDescription(
  description: Description,
  cookie: Uint8Array | undefined,
  frame: Uint8Array,
): Uint8Array {
  if (cookie)
    return descriptionOf(
      cookie.subarray(hasText(cookie, 4, 'dfLa') ? 16 : hasText(cookie, 0, 'fLaC') ? 8 : 0),
    );
  const { sampleRate, channels } = description;
  const bits = BITS[(frame[3] >> 1) & 7] || description.bits || 16;
  const streamInfo = new Uint8Array(34);
  // The block size is left open, from 0 to the largest, so that each frame is numbered by its own.
  viewOf(streamInfo).setUint16(2, 0xffff);
  viewOf(streamInfo).setUint32(10, (sampleRate << 12) | ((channels - 1) << 9) | ((bits - 1) << 4));
  return descriptionOf(streamInfo);
}

/** These codecs know the order of their own channels, so a layout does not count. `audio` is the start of the packets. */
export function codedConfig(description: Description, { kuki }: Chunks, audio: Uint8Array): CodecConfig {
  const { codec, sampleRate, channels } = description;
  const config = { codec, sampleRate, channels };
  if (codec === 'flac') return { ...config, description: flacDescription(description, kuki, audio) };
  if (codec === 'opus') {
    if (kuki && hasText(kuki, 0, 'OpusHead')) return { ...config, sampleRate: 48000, description: kuki };
    if (channels <= 2) return { ...config, sampleRate: 48000 };
    throw new CodecError(
      'unsupported',
      `This CAF file has ${channels} channels of Opus, and no OpusHead to map them. Mono and stereo work.`,
    );
  }
  if (!needsCookie(description)) return config;
  if (!kuki)
    throw new CodecError(
      'invalid-data',
      `This CAF file has no kuki chunk to describe its ${codec.toUpperCase()}.`,
    );
  if (codec === 'alac') return { ...config, description: kuki };
  // Some writers keep the version and the flags of the `esds` box.
  return { ...config, description: readEsds(kuki.subarray(kuki[0] === 0 ? 4 : 0)).description };
}

export function needsCookie({ codec }: Description): boolean {
  return codec === 'aac' || codec === 'alac';
}
