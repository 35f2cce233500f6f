// The elements that come before the clusters of a Matroska or WebM file.

import { CodecError } from '../../../bindings/error.js';
import { AAC_RATES } from '../../codecs/aac/head.js';
import { readAlacConfig } from '../../codecs/alac/head.js';
import { describeFlac, streamInfoOf } from '../../codecs/flac/head.js';
import { opusHeaderOf, writeOpusHead } from '../../codecs/opus/head.js';
import { codingOf } from '../../codecs/pcm/coding.js';
import { describeVorbis, vorbisHeadersOf } from '../../codecs/vorbis/head.js';
import { type Bytes, readUint, totalLength } from '../../core/bytes.js';
import type { Chapter, Picture, TagList } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import { toMatroskaName } from '../../metadata/matroska-tags.js';
import { checkTagSize } from '../../metadata/tags.js';
import {
  element,
  elementPieces,
  floatElement,
  parentElement,
  textElement,
  uintElement,
} from './element-writer.js';
import * as id from './ids.js';

export const TRACK = 1;
const AUDIO_TRACK = 2;
/** The pre-roll that the mapping of Opus asks for, in nanoseconds. */
const OPUS_PRE_ROLL = 80e6;

export function ebmlHeader(docType: string): Bytes {
  return element(
    id.EBML,
    uintElement(id.EBML_VERSION, 1),
    uintElement(id.EBML_READ_VERSION, 1),
    uintElement(id.EBML_MAX_ID_LENGTH, 4),
    uintElement(id.EBML_MAX_SIZE_LENGTH, 8),
    textElement(id.DOC_TYPE, docType),
    // Version 4 brought the codec's delay and the padding of blocks, which an older reader may pass over.
    uintElement(id.DOC_TYPE_VERSION, 4),
    uintElement(id.DOC_TYPE_READ_VERSION, 2),
  );
}

/** The codec's ID, the elements that go with it, and the bits of a sample where it has any. */
function describeCodec(config: CodecConfig, length: number | undefined): [string, Bytes[], number?] {
  const { codec, channels, delay = 0 } = config;
  const description = (bytes: Uint8Array) => element(id.CODEC_PRIVATE, bytes);
  if (codec === 'opus') {
    const head = writeOpusHead({ ...opusHeaderOf(config), preSkip: delay });
    const codecDelay = uintElement(id.CODEC_DELAY, Math.round((1e9 * delay) / 48000));
    return ['A_OPUS', [description(head), codecDelay, uintElement(id.SEEK_PRE_ROLL, OPUS_PRE_ROLL)]];
  }
  if (codec === 'vorbis') {
    const [first, , third] = vorbisHeadersOf(config);
    return ['A_VORBIS', [description(describeVorbis([first, undefined, third]))]];
  }
  if (codec === 'flac')
    return ['A_FLAC', [description(describeFlac(config, length))], streamInfoOf(config).bits];
  if (/^mp\d$/.test(codec)) return [`A_MPEG/L${codec[2]}`, []];
  if (codec === 'aac' || codec === 'alac') {
    if (!config.description)
      throw new CodecError(
        'invalid-argument',
        `Matroska needs the description of an ${codec.toUpperCase()} stream.`,
      );
    const bits = codec === 'alac' ? readAlacConfig(config.description).bits : undefined;
    return [`A_${codec.toUpperCase()}`, [description(config.description)], bits];
  }
  const { kind, bigEndian, blockBytes } = codingOf(config);
  if (config.encoding === 's8' || (kind === 'float' && bigEndian))
    throw new CodecError(
      'unsupported',
      `Matroska has no ${config.encoding} samples, so they can be converted but not copied.`,
    );
  return [
    `A_PCM/${kind === 'float' ? 'FLOAT/IEEE' : bigEndian ? 'INT/BIG' : 'INT/LIT'}`,
    [],
    (8 * blockBytes) / channels,
  ];
}

/** HE-AAC states the rate of its core, which follows the object type in its description, and the rate that it gives. */
function rateElements({ codec, sampleRate, description }: CodecConfig): Bytes[] {
  const coreRate =
    codec === 'aac' && description && AAC_RATES[(readUint(description, 0, 2, false) >> 7) & 15];
  return coreRate === sampleRate / 2
    ? [floatElement(id.SAMPLING_FREQUENCY, coreRate), floatElement(id.OUTPUT_SAMPLING_FREQUENCY, sampleRate)]
    : [floatElement(id.SAMPLING_FREQUENCY, sampleRate)];
}

export function tracksElement(config: CodecConfig, length: number | undefined): Bytes {
  const [codecId, elements, bits] = describeCodec(config, length);
  const entry = element(
    id.TRACK_ENTRY,
    uintElement(id.TRACK_NUMBER, TRACK),
    uintElement(id.TRACK_UID, TRACK),
    uintElement(id.TRACK_TYPE, AUDIO_TRACK),
    uintElement(id.FLAG_LACING, 0),
    textElement(id.LANGUAGE, 'und'),
    textElement(id.CODEC_ID, codecId),
    ...elements,
    element(
      id.AUDIO,
      ...rateElements(config),
      uintElement(id.CHANNELS, config.channels),
      ...(bits ? [uintElement(id.BIT_DEPTH, bits)] : []),
    ),
  );
  return element(id.TRACKS, entry);
}

/** The reader's limit holds for all that comes before the audio, of which the rest takes less than a mebibyte. */
function checkSize(pieces: Uint8Array[], count: number): Uint8Array[] {
  checkTagSize(totalLength(pieces), count, 2 ** 20);
  return pieces;
}

export function tagsElement(tags: TagList): Uint8Array[] {
  const simpleTags = tags.map(([name, value]) => {
    if (value.includes('\0'))
      throw new CodecError(
        'invalid-argument',
        `The tag ${name} has a zero character, which Matroska cannot hold.`,
      );
    return element(
      id.SIMPLE_TAG,
      textElement(id.TAG_NAME, toMatroskaName(name)),
      textElement(id.TAG_STRING, value),
    );
  });
  return checkSize(
    elementPieces(id.TAGS, [parentElement(id.TAG, [element(id.TARGETS), ...simpleTags])]),
    tags.length,
  );
}

export function chaptersElement(chapters: readonly Chapter[]): Uint8Array[] {
  const atoms = chapters.map(({ startSeconds, endSeconds, title }, i) =>
    element(
      id.CHAPTER_ATOM,
      uintElement(id.CHAPTER_UID, i + 1),
      uintElement(id.CHAPTER_TIME_START, Math.round(1e9 * startSeconds)),
      ...(endSeconds === undefined ? [] : [uintElement(id.CHAPTER_TIME_END, Math.round(1e9 * endSeconds))]),
      element(id.CHAPTER_DISPLAY, textElement(id.CHAP_STRING, title), textElement(id.CHAP_LANGUAGE, 'und')),
    ),
  );
  return checkSize(elementPieces(id.CHAPTERS, [parentElement(id.EDITION_ENTRY, atoms)]), chapters.length);
}

/** Players know the front cover by its name (RFC 9559, section 21.1). The names of other pictures keep their type. */
export function attachmentsElement(pictures: readonly Picture[]): Uint8Array[] {
  const cover = pictures.findIndex(({ type }) => type === 3);
  const files = pictures.flatMap(({ type, mimeType, description, data }, i) => {
    const extension = /^image\/(\w+)/.exec(mimeType)?.[1].replace('jpeg', 'jpg') ?? 'bin';
    return elementPieces(id.ATTACHED_FILE, [
      ...(description ? [textElement(id.FILE_DESCRIPTION, description)] : []),
      textElement(id.FILE_NAME, `${i === cover ? 'cover' : `picture-${i + 1}-type-${type}`}.${extension}`),
      textElement(id.FILE_MEDIA_TYPE, mimeType),
      ...elementPieces(id.FILE_DATA, [data]),
      uintElement(id.FILE_UID, i + 1),
    ]);
  });
  return checkSize(elementPieces(id.ATTACHMENTS, files), pictures.length);
}
