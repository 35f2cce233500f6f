// Reads the header of a WAV file: RIFF, big-endian RIFX, RF64 and BW64, or Sony's Wave64.

import { CodecError } from '../../../bindings/error.js';
import { encodingOf } from '../../codecs/pcm/coding.js';
import { ascii, readUint, viewOf } from '../../core/bytes.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import { readId3 } from '../../metadata/id3.js';
import { emptyMetadata, mergeMetadata } from '../../metadata/metadata.js';
import { maskFor } from '../../pcm/speakers.js';
import { type ChunkLayout, findData, type HeaderContext } from '../pcm/chunks.js';
import type { PcmFile } from '../pcm/pcm-demuxer.js';
import { isWav } from '../signatures.js';
import { readInfoList } from './info-list.js';

const OTHER_CODECS: Readonly<Record<number, string>> = {
  34: 'TrueSpeech',
  49: 'GSM 6.10',
  69: 'G.726 ADPCM',
  146: 'AC-3',
  255: 'AAC',
  353: 'WMA',
  655: 'G.722',
  8192: 'AC-3',
  8193: 'DTS',
  41225: 'Speex',
};

export function readFormat(body: Uint8Array, littleEndian: boolean): CodecConfig {
  if (body.length < 16) throw new CodecError('invalid-data', 'The fmt chunk of this WAV file is too short.');
  const field = (at: number, size: number) => readUint(body, at, size, littleEndian);
  const extensible = field(0, 2) === 0xfffe && body.length >= 40;
  const [channels, sampleRate, blockBytes, bits] = [field(2, 2), field(4, 4), field(12, 2), field(14, 2)];
  checkStoredFormat(sampleRate, channels);
  const format = {
    sampleRate,
    channels,
    channelMask: maskFor(channels, extensible ? field(20, 4) : undefined),
  };
  // The tag is the low half of the first number of a GUID, which RIFX writers turn in either way.
  const tag = extensible ? field(24, 2) || field(26, 2) : field(0, 2);
  if (tag === 0x50 || tag === 0x55) return { codec: 'mp3', ...format };
  if ((tag === 0x11 || tag === 2) && bits === 4) {
    const description = body.slice();
    viewOf(description).setUint16(12, blockBytes, true);
    return { codec: tag === 2 ? 'ms-adpcm' : 'ima-adpcm', ...format, description };
  }
  // Some writers give the size of one channel's sample as that of the block, or nothing.
  const least = Math.ceil(bits / 8);
  const bytes = blockBytes % channels === 0 && blockBytes / channels >= least ? blockBytes / channels : least;
  if ((tag === 6 || tag === 7) && bytes === 1) return { codec: tag === 6 ? 'alaw' : 'mulaw', ...format };
  if (tag === 1 || tag === 3) {
    const encoding = encodingOf(tag === 3 ? 'f' : bytes === 1 ? 'u' : 's', bytes, !littleEndian);
    const used = Math.min((extensible && field(18, 2)) || 32, bits || 32);
    return { codec: 'pcm', ...format, encoding, ...(tag === 1 && used < 8 * bytes && { bits: used }) };
  }
  const name =
    tag === 0x11 ? `IMA ADPCM of ${bits} bits` : (OTHER_CODECS[tag] ?? `format 0x${tag.toString(16)}`);
  const cure = 'PCM, float, A-law, mu-law, ADPCM and MP3 work.';
  throw new CodecError('unsupported', `This WAV file holds ${name}, which Timbrel does not decode. ${cure}`);
}

/** What ffmpeg, sox, arecord, opusdec and others write into a pipe, where they cannot know the size. */
function isPlaceholder(size: number): boolean {
  return (
    (size >= 0x7fff0000 && size <= 0x80000000) || size >= 2 ** 62 || (size >= 0xffff0000 && size < 2 ** 32)
  );
}

export function* readWav({ reader, warn, ignoresLength }: HeaderContext): Task<PcmFile> {
  const signature = ascii(yield* reader.peek(4), 0, 4);
  const wide = signature === 'riff';
  const littleEndian = signature !== 'RIFX';
  reader.position += wide ? 40 : 12;

  const metadata = emptyMetadata();
  let config: CodecConfig | undefined;
  let frames: number | undefined;
  let longSize: number | undefined;
  const id3 = (body: Uint8Array) => mergeMetadata(metadata, readId3(body));
  const layout: ChunkLayout = {
    littleEndian,
    wide,
    dataId: 'data',
    readers: {
      'fmt ': (body) => {
        config ??= readFormat(body, littleEndian);
      },
      fact: (body) => {
        frames = readUint(body, 0, 4, littleEndian);
      },
      ds64: (body) => {
        if (body.length >= 16) longSize = readUint(body, 8, 8, true);
      },
      LIST: (body) => mergeMetadata(metadata, { tags: readInfoList(body, littleEndian), pictures: [] }),
      'id3 ': id3,
      'ID3 ': id3,
    },
    isStart: isWav,
    hasFormat: () => config !== undefined,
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
  if (!config)
    throw new CodecError('invalid-data', 'This WAV file has no fmt chunk to describe its samples.');
  // Programs disagree on what the fact chunk of IMA ADPCM counts.
  if (config.codec !== 'ms-adpcm') frames = undefined;
  return { config, dataStart: start, dataBytes: size, frames, metadata, readTrailer };
}
