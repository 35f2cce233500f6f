// Reads the header of an AIFF or AIFC file.

import { CodecError, describe } from '../../bindings/error.js';
import { readAppleLayout } from './apple-layout.js';
import type { ByteReader } from './byte-reader.js';
import { ascii, hasText, readUint, viewOf } from './bytes.js';
import { type ChunkLayout, findData } from './chunks.js';
import { readId3 } from './id3.js';
import { emptyMetadata, mergeMetadata } from './metadata.js';
import { checkStoredFormat, type PcmFile, plainCoding, type SampleCoding } from './pcm-file.js';
import { maskFor } from './speakers.js';
import type { Task } from './task.js';
import { decodeTerminated } from './text.js';
import type { Warn } from './warnings.js';

const TEXT_CHUNKS = { NAME: 'TITLE', AUTH: 'ARTIST', '(c) ': 'COPYRIGHT', ANNO: 'COMMENT' };

/** By compression type: the kind, the bytes where the type fixes them, and whether they are little-endian. */
const CODINGS: Readonly<Record<string, readonly [SampleCoding['kind'], number?, boolean?]>> = {
  none: ['signed'],
  twos: ['signed'],
  sowt: ['signed', undefined, true],
  in24: ['signed', 3],
  '42ni': ['signed', 3, true],
  in32: ['signed', 4],
  '23ni': ['signed', 4, true],
  'raw ': ['unsigned', 1],
  fl32: ['float', 4],
  fl64: ['float', 8],
  alaw: ['alaw', 1],
  ulaw: ['mulaw', 1],
};

function codingOf(type: string, channels: number, bits: number): SampleCoding {
  if (type === 'ima4')
    return { kind: 'ima-qt', bits: 4, bigEndian: true, blockBytes: 34 * channels, blockFrames: 64 };
  if (!Object.hasOwn(CODINGS, type.toLowerCase())) {
    const cure = 'PCM, float, A-law, mu-law and IMA ADPCM work.';
    throw new CodecError(
      'unsupported',
      `This AIFC file is compressed as ${describe(type)}, which Timbrel does not decode. ${cure}`,
    );
  }
  const [kind, bytes, littleEndian = false] = CODINGS[type.toLowerCase()];
  return plainCoding(kind, channels, bytes ?? Math.ceil(bits / 8), !littleEndian, bytes ? 8 * bytes : bits);
}

function readCommon(body: Uint8Array, compressed: boolean) {
  if (body.length < 18)
    throw new CodecError('invalid-data', 'The COMM chunk of this AIFF file is too short.');
  const view = viewOf(body);
  const channels = view.getUint16(0);
  // An 80-bit float: a sign and an exponent, then a mantissa with its leading one.
  const sampleRate = Math.round(readUint(body, 10, 8, false) * 2 ** (view.getInt16(8) - 16383 - 63));
  checkStoredFormat(sampleRate, channels);
  const coding = codingOf(
    compressed && body.length >= 22 ? ascii(body, 18, 4) : 'none',
    channels,
    view.getUint16(6),
  );
  return { sampleRate, channels, coding, blocks: view.getUint32(2) };
}

export function isAiff(start: Uint8Array): boolean {
  return hasText(start, 0, 'FORM') && /^AIF[FC]$/.test(ascii(start, 8, 4));
}

export function* readAiff(reader: ByteReader, warn: Warn): Task<PcmFile> {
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
    hasFormat: () => common !== undefined,
    // Into a pipe, sox writes a size just above 0x7f000000.
    dataSize: (stated, start) =>
      stated >= 0x7f000000 && (reader.size ?? 0) < start + stated ? undefined : stated,
  };
  const { start, size, readTrailer } = yield* findData(reader, layout, warn);
  if (!common)
    throw new CodecError('invalid-data', 'This AIFF file has no COMM chunk to describe its samples.');
  const { blocks, ...format } = common;
  reader.position = start;
  const layoutFields = yield* reader.peek(8);
  const skipped = 8 + (readUint(layoutFields, 0, 4, false) || 0);
  // A chunk that is aligned to blocks is padded beyond the count. For ADPCM, writers disagree on what is counted.
  const counted =
    readUint(layoutFields, 4, 4, false) > 0 && blocks > 0 && format.coding.blockFrames === 1
      ? blocks * format.coding.blockBytes
      : Number.POSITIVE_INFINITY;
  const dataBytes = size === undefined ? undefined : Math.min(Math.max(size - skipped, 0), counted);
  // Without a layout, the channels are taken as in WAV, which is what programs write.
  const { channelMask, places } = (speakers && readAppleLayout(speakers, format.channels)) ?? {};
  return {
    ...format,
    channelMask: maskFor(format.channels, channelMask),
    places,
    dataStart: start + skipped,
    dataBytes,
    metadata,
    readTrailer,
  };
}
