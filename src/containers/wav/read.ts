// Reads the header of a WAV file: RIFF, big-endian RIFX, RF64 and BW64, or Sony's Wave64.

import { CodecError } from '../../../bindings/error.js';
import type { ByteReader } from '../byte-reader.js';
import { ascii, hasText, readUint } from '../bytes.js';
import { type ChunkLayout, findData } from '../chunks.js';
import { readId3 } from '../id3.js';
import { emptyMetadata, mergeMetadata } from '../metadata.js';
import { checkStoredFormat, type PcmFile, plainCoding, type SampleCoding } from '../pcm-file.js';
import { maskFor } from '../speakers.js';
import type { Task } from '../task.js';
import type { Warn } from '../warnings.js';
import { readInfoList } from './info-list.js';

const OTHER_CODECS: Readonly<Record<number, string>> = {
  2: 'Microsoft ADPCM',
  34: 'TrueSpeech',
  49: 'GSM 6.10',
  69: 'G.726 ADPCM',
  80: 'MPEG layer 2',
  85: 'MP3',
  146: 'AC-3',
  255: 'AAC',
  353: 'WMA',
  655: 'G.722',
  8192: 'AC-3',
  8193: 'DTS',
  41225: 'Speex',
};

function codingOf(
  tag: number,
  channels: number,
  blockBytes: number,
  bits: number,
  bigEndian: boolean,
): SampleCoding {
  if (tag === 0x11 && bits === 4 && blockBytes > 4 * channels) {
    return {
      kind: 'ima-wav',
      bits,
      bigEndian,
      blockBytes,
      blockFrames: 8 * Math.floor(blockBytes / (4 * channels)) - 7,
    };
  }
  // Some writers give the size of one channel's sample as that of the block, or nothing.
  const least = Math.ceil(bits / 8);
  const bytes = blockBytes % channels === 0 && blockBytes / channels >= least ? blockBytes / channels : least;
  const kind = ({ 1: bytes === 1 ? 'unsigned' : 'signed', 3: 'float', 6: 'alaw', 7: 'mulaw' } as const)[tag];
  if (kind) return plainCoding(kind, channels, bytes, bigEndian, bits || 8 * bytes);
  const name =
    tag === 0x11 ? `IMA ADPCM of ${bits} bits` : (OTHER_CODECS[tag] ?? `format 0x${tag.toString(16)}`);
  const cure = 'PCM, float, A-law, mu-law and 4-bit IMA ADPCM work.';
  throw new CodecError('unsupported', `This WAV file holds ${name}, which Timbrel does not decode. ${cure}`);
}

function readFormat(body: Uint8Array, littleEndian: boolean) {
  if (body.length < 16) throw new CodecError('invalid-data', 'The fmt chunk of this WAV file is too short.');
  const field = (at: number, size: number) => readUint(body, at, size, littleEndian);
  const extensible = field(0, 2) === 0xfffe && body.length >= 40;
  const [channels, sampleRate] = [field(2, 2), field(4, 4)];
  checkStoredFormat(sampleRate, channels);
  // The tag is the low half of the first number of a GUID, which RIFX writers turn in either way.
  const tag = extensible ? field(24, 2) || field(26, 2) : field(0, 2);
  const coding = codingOf(tag, channels, field(12, 2), field(14, 2), !littleEndian);
  const bits =
    extensible && coding.kind === 'signed' ? Math.min(field(18, 2) || coding.bits, coding.bits) : coding.bits;
  const channelMask = maskFor(channels, extensible ? field(20, 4) : undefined);
  return { sampleRate, channels, channelMask, coding: { ...coding, bits } };
}

/** What ffmpeg, sox, arecord, opusdec and others write into a pipe, where they cannot know the size. */
function isPlaceholder(size: number): boolean {
  return (
    (size >= 0x7fff0000 && size <= 0x80000000) || size >= 2 ** 62 || (size >= 0xffff0000 && size < 2 ** 32)
  );
}

export function isWav(start: Uint8Array): boolean {
  if (hasText(start, 0, 'riff')) return hasText(start, 24, 'wave');
  return /^(RIF[FX]|RF64|BW64)$/.test(ascii(start, 0, 4)) && hasText(start, 8, 'WAVE');
}

export function* readWav(reader: ByteReader, warn: Warn, ignoresLength = false): Task<PcmFile> {
  const signature = ascii(yield* reader.peek(4), 0, 4);
  const wide = signature === 'riff';
  const littleEndian = signature !== 'RIFX';
  reader.position += wide ? 40 : 12;

  const metadata = emptyMetadata();
  let format: ReturnType<typeof readFormat> | undefined;
  let longSize: number | undefined;
  const id3 = (body: Uint8Array) => mergeMetadata(metadata, readId3(body));
  const layout: ChunkLayout = {
    littleEndian,
    wide,
    dataId: 'data',
    readers: {
      'fmt ': (body) => {
        format ??= readFormat(body, littleEndian);
      },
      ds64: (body) => {
        if (body.length >= 16) longSize = readUint(body, 8, 8, true);
      },
      LIST: (body) => mergeMetadata(metadata, { tags: readInfoList(body, littleEndian), pictures: [] }),
      'id3 ': id3,
      'ID3 ': id3,
    },
    hasFormat: () => format !== undefined,
    dataSize(stated, start) {
      if (ignoresLength) return undefined;
      if (longSize !== undefined && (stated === 0xffffffff || longSize > stated)) return longSize;
      const beyond = (reader.size ?? 0) - start - stated;
      if (isPlaceholder(stated) && !(beyond >= 0 && beyond < 2 ** 16)) return undefined;
      // Past 4 GiB, some writers let the size wrap around.
      return stated + (wide ? 0 : Math.max(Math.floor(beyond / 2 ** 32), 0) * 2 ** 32);
    },
  };
  const { start, size, readTrailer } = yield* findData(reader, layout, warn);
  if (!format)
    throw new CodecError('invalid-data', 'This WAV file has no fmt chunk to describe its samples.');
  return { ...format, dataStart: start, dataBytes: size, metadata, readTrailer };
}
