// Reads an AIFF or AIFC file.

import { CodecError, describe } from '../../../bindings/error.js';
import { codingOf, encodingOf } from '../../codecs/pcm/coding.js';
import { ascii, hasText, readUint, viewOf } from '../../core/bytes.js';
import type { Demuxer } from '../../core/demuxer.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import { decodeTerminated } from '../../core/text.js';
import { readId3 } from '../../metadata/id3.js';
import { emptyMetadata, mergeMetadata } from '../../metadata/metadata.js';
import { maskFor } from '../../pcm/speakers.js';
import type { DemuxContext } from '../format.js';
import { type ChunkLayout, findData } from '../pcm/chunks.js';
import { openPcmFile, type PcmFile } from '../pcm/pcm-demuxer.js';
import { isAiff } from '../signatures.js';
import { readAppleLayout } from './apple-layout.js';

const TEXT_CHUNKS = { NAME: 'TITLE', AUTH: 'ARTIST', '(c) ': 'COPYRIGHT', ANNO: 'COMMENT' };

/** By compression type: the letter of the encoding, the bytes where the type fixes them, and whether they are little-endian. */
const ENCODINGS: Readonly<Record<string, readonly [string, number?, boolean?]>> = {
  none: ['s'],
  twos: ['s'],
  sowt: ['s', undefined, true],
  in24: ['s', 3],
  '42ni': ['s', 3, true],
  in32: ['s', 4],
  '23ni': ['s', 4, true],
  'raw ': ['u', 1],
  fl32: ['f', 4],
  fl64: ['f', 8],
};
const CODECS: Readonly<Record<string, string>> = { alaw: 'alaw', ulaw: 'mulaw', ima4: 'ima-adpcm' };

function codecOf(type: string, bits: number): Pick<CodecConfig, 'codec' | 'encoding' | 'bits'> {
  const key = type.toLowerCase();
  if (Object.hasOwn(CODECS, key)) return { codec: CODECS[key] };
  if (!Object.hasOwn(ENCODINGS, key)) {
    const cure = 'PCM, float, A-law, mu-law and IMA ADPCM work.';
    throw new CodecError(
      'unsupported',
      `This AIFC file is compressed as ${describe(type)}, which Timbrel does not decode. ${cure}`,
    );
  }
  const [letter, bytes, littleEndian = false] = ENCODINGS[key];
  const encoding = encodingOf(letter, bytes ?? Math.ceil(bits / 8), !littleEndian);
  return { codec: 'pcm', encoding, ...(!bytes && bits % 8 !== 0 && { bits }) };
}

function readCommon(body: Uint8Array, compressed: boolean) {
  if (body.length < 18)
    throw new CodecError('invalid-data', 'The COMM chunk of this AIFF file is too short.');
  const view = viewOf(body);
  const channels = view.getUint16(0);
  // An 80-bit float: a sign and an exponent, then a mantissa with its leading one.
  const sampleRate = Math.round(readUint(body, 10, 8, false) * 2 ** (view.getInt16(8) - 16383 - 63));
  checkStoredFormat(sampleRate, channels);
  const codec = codecOf(compressed && body.length >= 22 ? ascii(body, 18, 4) : 'none', view.getUint16(6));
  return { sampleRate, channels, ...codec, blocks: view.getUint32(2) };
}

function* readAiff({ reader, warn }: DemuxContext): Task<PcmFile> {
  const compressed = hasText(yield* reader.read(12), 8, 'AIFC');
  const metadata = emptyMetadata();
  let common: ReturnType<typeof readCommon> | undefined;
  let speakers: Uint8Array | undefined;
  const text = (name: string) => (body: Uint8Array) => {
    if (body[0]) mergeMetadata(metadata, { tags: [[name, decodeTerminated(body)]], pictures: [] });
  };
  const id3 = (body: Uint8Array) => mergeMetadata(metadata, readId3(body));
  const layout: ChunkLayout = {
    littleEndian: false,
    wide: false,
    dataId: 'SSND',
    readers: {
      ...Object.fromEntries(Object.entries(TEXT_CHUNKS).map(([id, name]) => [id, text(name)])),
      COMM: (body) => {
        common ??= readCommon(body, compressed);
      },
      CHAN: (body) => {
        speakers = body;
      },
      'ID3 ': id3,
      'id3 ': id3,
    },
    isStart: isAiff,
    hasFormat: () => common !== undefined,
    // Into a pipe, sox writes a size just above 0x7f000000.
    dataSize: (stated, start) =>
      stated >= 0x7f000000 && (reader.size ?? 0) < start + stated ? undefined : stated,
  };
  const { start, size, readTrailer } = yield* findData(reader, layout, warn);
  if (!common)
    throw new CodecError('invalid-data', 'This AIFF file has no COMM chunk to describe its samples.');
  const { blocks, ...format } = common;
  const { blockBytes, blockFrames } = codingOf(format);
  reader.position = start;
  const layoutFields = yield* reader.peek(8);
  const skipped = 8 + (readUint(layoutFields, 0, 4, false) || 0);
  // A chunk that is aligned to blocks is padded beyond the count. For ADPCM, writers disagree on what is counted.
  const counted =
    readUint(layoutFields, 4, 4, false) > 0 && blocks > 0 && blockFrames === 1
      ? blocks * blockBytes
      : Number.POSITIVE_INFINITY;
  const dataBytes = size === undefined ? undefined : Math.min(Math.max(size - skipped, 0), counted);
  // Without a layout, the channels are taken as in WAV, which is what programs write.
  const { channelMask, places } = (speakers && readAppleLayout(speakers, format.channels)) ?? {};
  return {
    config: { ...format, channelMask: maskFor(format.channels, channelMask), ...(places && { places }) },
    dataStart: start + skipped,
    dataBytes,
    metadata,
    readTrailer,
  };
}

export function openAiff(context: DemuxContext): Task<Demuxer> {
  return openPcmFile(context, 'aiff', () => readAiff(context));
}
