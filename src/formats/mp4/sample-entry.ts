// The sound descriptions in an stsd box, as the configs of their codecs. ISO/IEC 14496-12, section 12.2.3, has one
// layout. QuickTime has three versions of it, and wraps the codec's own boxes in a wave box.

import { CodecError, describe } from '../../../bindings/error.js';
import { descriptionOf } from '../../codecs/flac/head.js';
import { encodingOf } from '../../codecs/pcm/coding.js';
import { ascii, concat, pack, viewOf } from '../../core/bytes.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { CodecConfig } from '../../core/packet.js';
import { type Box, bodyOf, boxesIn, FULL_BOX_BYTES, field } from './boxes.js';
import { speakersOf } from './channel-layout.js';
import { readEsds } from './descriptors.js';

/** The codecs that are read, by the type of their description. All those of PCM are in `PCM_TYPES`. */
const CODECS: ReadonlyMap<string, string> = new Map([
  ['alac', 'alac'],
  ['Opus', 'opus'],
  ['fLaC', 'flac'],
  ['.mp3', 'mp3'],
  ['ms\0U', 'mp3'],
  ['.mp2', 'mp2'],
  ['ms\0P', 'mp2'],
  ['.mp1', 'mp1'],
  ['alaw', 'alaw'],
  ['ulaw', 'mulaw'],
  ['ima4', 'ima-adpcm'],
  ['ms\0\x11', 'ima-adpcm'],
  ['ms\0\x02', 'ms-adpcm'],
]);
const PCM_TYPES = ['raw ', 'NONE', 'twos', 'sowt', 'in24', 'in32', 'fl32', 'fl64', 'lpcm', 'ipcm', 'fpcm'];
/** The same by the objectTypeIndication in an esds box. The packets of MPEG audio tell their layer. */
const OBJECT_TYPES: Readonly<Record<number, string>> = {
  64: 'aac',
  102: 'aac',
  103: 'aac',
  104: 'aac',
  105: 'mp3',
  107: 'mp3',
};

/** The names of codecs that are not read, by the type of their description or by their objectTypeIndication. */
const OTHER_CODECS: readonly (readonly [RegExp, string])[] = [
  [/^(ac-3|sac3|ms \0|165)$/, 'AC-3'],
  [/^(ec-3|166)$/, 'E-AC-3'],
  [/^ac-4$/, 'AC-4'],
  [/^samr$/, 'AMR'],
  [/^saw[bp]$/, 'AMR-WB'],
  [/^(dts.|169|17[012])$/, 'DTS'],
  [/^mlpa$/, 'TrueHD'],
  [/^mh[am][12]$/, 'MPEG-H'],
  [/^apac$/, 'APAC'],
  [/^iamf$/, 'IAMF'],
  [/^221$/, 'Vorbis'],
  [/^(sqcp|Qclp|225)$/, 'QCELP'],
  [/^QDM[2C]$/, 'QDesign'],
];
const ENCRYPTED_TYPES = ['enca', 'drms', 'aavd'];

/** The flags of the lpcm type. */
const [IS_FLOAT, IS_BIG_ENDIAN, IS_SIGNED, IS_PLANAR] = [1, 2, 4, 32];
/** The audio object type of xHE-AAC, which an AudioSpecificConfig starts with in eleven bits. */
const USAC_BITS = (31 << 6) | (42 - 32);

export interface SampleEntry {
  /** The codec's name, also where Timbrel cannot decode it. */
  readonly codec: string;
  readonly sampleRate: number;
  readonly channels: number;
  /** What the audio is, in words for an error, if Timbrel cannot decode it. */
  readonly refusal?: string;
  /** The number of the entry in the dref box that says which file has the samples, from 1. */
  readonly dataReference: number;
  /** Throws if the description is damaged. */
  config(): CodecConfig;
}

interface SoundDescription {
  readonly type: string;
  readonly sampleRate: number;
  readonly channels: number;
  readonly bits: number;
  /** Only QuickTime's version 2 has these. */
  readonly flags: number;
  readonly frameBytes: number;
  /** Returns the body of a box in the description, or in its wave box. */
  find(type: string): Uint8Array | undefined;
}

function readDescription({ type, body }: Box, timescale: number): SoundDescription {
  const version = field(body, 8, 2);
  // ISO's version 1 has none of the fields that QuickTime's adds, so a box follows where those would be.
  const isQuickTime1 = version === 1 && !/^[ -~]{4}$/.test(ascii(body, 32, 4));
  const isQuickTime2 = version === 2 && body.length >= 64;
  const boxes = body.subarray(isQuickTime2 ? 64 : isQuickTime1 ? 44 : 28);
  const find = (wanted: string) => bodyOf(boxes, wanted) ?? bodyOf(bodyOf(boxes, 'wave'), wanted);
  if (isQuickTime2) {
    const sampleRate = Math.round(viewOf(body).getFloat64(32));
    const [channels, bits, flags, frameBytes] = [40, 48, 52, 56].map((at) => field(body, at));
    return { type, sampleRate, channels, bits, flags, frameBytes, find };
  }
  // A rate above 65535 Hz does not fit. Writers then leave 0, its low bits or a fraction of it, and count time in it.
  const stated = Math.round(field(body, 24) / 65536);
  const overflows = timescale > 65535 && timescale !== 90000 && timescale <= 768000;
  const standsForTimescale =
    stated === 0 || (overflows && (timescale % 65536 === stated || timescale % stated === 0));
  const sampleRate = field(find('srat'), FULL_BOX_BYTES) || (standsForTimescale ? timescale : stated);
  return {
    type,
    sampleRate,
    channels: field(body, 16, 2),
    bits: field(body, 18, 2),
    flags: 0,
    frameBytes: 0,
    find,
  };
}

function pcmEncoding({ type, channels, bits, flags, frameBytes, find }: SoundDescription): string {
  if (type === 'ipcm' || type === 'fpcm') {
    const [isLittleEndian, width] = [field(find('pcmC'), 4, 1) & 1, field(find('pcmC'), 5, 1) || bits];
    return encodingOf(type === 'fpcm' ? 'f' : 's', width / 8, !isLittleEndian);
  }
  if (type === 'lpcm') {
    if (flags & IS_PLANAR && channels > 1)
      throw new CodecError('unsupported', 'The PCM of this file is not interleaved.');
    const letter = flags & IS_FLOAT ? 'f' : flags & IS_SIGNED ? 's' : 'u';
    return encodingOf(letter, frameBytes / channels || bits / 8, (flags & IS_BIG_ENDIAN) !== 0);
  }
  const fixedBits = Number(type.slice(2));
  const isLittleEndian = type === 'sowt' || field(find('enda'), 0, 2) === 1;
  const isUnsigned = bits === 8 && (type === 'raw ' || type === 'NONE');
  const letter = type.startsWith('fl') ? 'f' : isUnsigned ? 'u' : 's';
  return encodingOf(letter, (fixedBits || bits) / 8, !isLittleEndian);
}

/** The dOps box has the fields of an OpusHead, with their high bytes first. */
function opusHead(dOps: Uint8Array): Uint8Array {
  const turned = (at: number, size: number) => [size, field(dOps, at, size)] as const;
  return pack('OpusHead\x01', turned(1, 1), turned(2, 2), turned(4, 4), turned(8, 2), dOps.subarray(10));
}

/** Returns the codec's headers, as WebCodecs defines them. */
function headersOf(codec: string, { type, find }: SoundDescription): Uint8Array | undefined {
  const needed = (wanted: string) => {
    const body = find(wanted);
    if (body) return body;
    throw new CodecError('invalid-data', `The description of this ${codec} track has no ${wanted} box.`);
  };
  if (codec === 'aac') return readEsds(needed('esds').subarray(FULL_BOX_BYTES)).description;
  if (codec === 'alac') return needed('alac').subarray(FULL_BOX_BYTES);
  if (codec === 'opus') return opusHead(needed('dOps'));
  // STREAMINFO is the first of the metadata blocks, after its header of four bytes.
  if (codec === 'flac') return descriptionOf(needed('dfLa').subarray(FULL_BOX_BYTES + 4));
  // ADPCM from Windows comes with the fmt chunk of a WAV file.
  return codec.endsWith('adpcm') && type !== 'ima4' ? concat([needed(type)]) : undefined;
}

export function isPcmFamily(codec: string): boolean {
  return /(pcm|law)$/.test(codec);
}

function configOf(codec: string, sound: SoundDescription): CodecConfig {
  const { sampleRate, channels, find } = sound;
  const description = headersOf(codec, sound);
  const config = { codec, sampleRate, channels, ...(description && { description }) };
  if (!isPcmFamily(codec)) return config;
  checkStoredFormat(sampleRate, channels);
  return {
    ...config,
    ...speakersOf(find('chan'), find('chnl'), channels),
    ...(codec === 'pcm' && { encoding: pcmEncoding(sound) }),
  };
}

/** Returns the name of a codec that is read, or else the title of one that is not. */
function identify(type: string, { find }: SoundDescription): { codec?: string; title?: string } {
  let key = type;
  if (type === 'mp4a') {
    const esds = find('esds');
    if (!esds) return { codec: 'aac' };
    const { objectType, description } = readEsds(esds.subarray(FULL_BOX_BYTES));
    if (objectType === 64 && field(description, 0, 2) >> 5 === USAC_BITS) return { title: 'xHE-AAC' };
    if (OBJECT_TYPES[objectType]) return { codec: OBJECT_TYPES[objectType] };
    key = String(objectType);
  }
  const codec = PCM_TYPES.includes(type) ? 'pcm' : CODECS.get(type);
  return { codec, title: OTHER_CODECS.find(([pattern]) => pattern.test(key))?.[1] };
}

function readEntry(box: Box, timescale: number): SampleEntry {
  const sound = readDescription(box, timescale);
  const isEncrypted = ENCRYPTED_TYPES.includes(box.type);
  const original = isEncrypted ? bodyOf(sound.find('sinf'), 'frma') : undefined;
  const type = original ? ascii(original, 0, 4) : box.type;
  const { codec, title } = identify(type, sound);
  const foreign = codec ? undefined : `${title ?? describe(type)} audio`;
  return {
    codec: codec ?? (title ?? type.trim()).toLowerCase(),
    sampleRate: codec === 'opus' ? 48000 : sound.sampleRate,
    channels: sound.channels,
    refusal: isEncrypted ? 'audio that is encrypted (DRM)' : foreign,
    dataReference: field(box.body, 6, 2),
    config: () => configOf(codec ?? type, sound),
  };
}

/** `timescale` is that of the track. A track has one description, unless it was put together from several. */
export function readSampleEntries(stsd: Uint8Array | undefined, timescale: number): SampleEntry[] {
  return boxesIn(stsd?.subarray(FULL_BOX_BYTES + 4))
    .slice(0, Math.min(field(stsd, FULL_BOX_BYTES), 256))
    .map((box) => readEntry(box, timescale));
}
