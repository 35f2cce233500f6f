// Reads a Sun AU file, or DEC's little-endian variant of it.

import { CodecError } from '../../../bindings/error.js';
import { encodingOf } from '../../codecs/pcm/coding.js';
import { hasText, readUint } from '../../core/bytes.js';
import type { Demuxer } from '../../core/demuxer.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { TagList } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Task } from '../../core/task.js';
import { decodeTerminated } from '../../core/text.js';
import { toCommonTags } from '../../metadata/common-tags.js';
import { MAX_TAGS } from '../../metadata/tags.js';
import type { DemuxContext } from '../format.js';
import { openPcmFile, type PcmFile } from '../pcm/pcm-demuxer.js';
import { isAu, START_BYTES } from '../signatures.js';

const HEADER_BYTES = 24;
const UNKNOWN_SIZE = 0xffffffff;
/** Less than this after the samples is padding, and not worth a warning. */
const HARMLESS_BYTES = 4096;

/** By the number of the encoding: its letter and the bytes of a sample. */
const PCM: Readonly<Record<number, readonly [string, number]>> = {
  2: ['s', 1],
  3: ['s', 2],
  4: ['s', 3],
  5: ['s', 4],
  6: ['f', 4],
  7: ['f', 8],
};
const G711: Readonly<Record<number, string>> = { 1: 'mulaw', 27: 'alaw' };
const OTHER_ENCODINGS: Readonly<Record<number, string>> = {
  10: 'a DSP program',
  11: 'fixed-point samples',
  12: 'fixed-point samples',
  13: 'fixed-point samples',
  14: 'fixed-point samples',
  18: "NeXT's samples with emphasis",
  19: "NeXT's compressed samples",
  20: "NeXT's compressed samples with emphasis",
  23: 'G.721 ADPCM',
  24: 'G.722',
  25: 'G.723 ADPCM of 3 bits',
  26: 'G.723 ADPCM of 5 bits',
  926037554: 'G.726 ADPCM',
};

function codecOf(encoding: number, littleEndian: boolean): Pick<CodecConfig, 'codec' | 'encoding'> {
  if (encoding in G711) return { codec: G711[encoding] };
  if (encoding in PCM) return { codec: 'pcm', encoding: encodingOf(...PCM[encoding], !littleEndian) };
  throw new CodecError(
    'unsupported',
    `This AU file holds ${OTHER_ENCODINGS[encoding] ?? `the encoding ${encoding}`}, which Timbrel does not decode. ` +
      'PCM, float, A-law and mu-law work.',
  );
}

/** ffmpeg and sox write lines such as "Title=Song". All other text is a comment. Some programs keep binary data here. */
function readAnnotation(bytes: Uint8Array): TagList {
  const text = decodeTerminated(bytes);
  if (/[^\P{Cc}\t\r\n]/u.test(text)) return [];
  const tags: TagList = [];
  const comment: string[] = [];
  for (const line of text.split(/\r?\n/, MAX_TAGS)) {
    const [, name, value] = /^(\w[\w ]{0,63})=(.*)/.exec(line) ?? [];
    if (value) tags.push([name.trim(), value]);
    else if (!name) comment.push(line);
  }
  const rest = comment.join('\n').trim();
  return rest ? [...tags, ['COMMENT', rest]] : tags;
}

function* readAu({ reader, warn }: DemuxContext): Task<PcmFile> {
  const header = yield* reader.readExactly(HEADER_BYTES, "AU's header");
  const littleEndian = !hasText(header, 0, '.s');
  const [offset, stated, encoding, sampleRate, channels] = [4, 8, 12, 16, 20].map((at) =>
    readUint(header, at, 4, littleEndian),
  );
  if (offset < HEADER_BYTES)
    throw new CodecError('invalid-data', `This AU file claims that its samples start at byte ${offset}.`);
  checkStoredFormat(sampleRate, channels);
  const config = { ...codecOf(encoding, littleEndian), sampleRate, channels };
  // The signature admits only offsets below 16 MiB.
  const tags = readAnnotation(yield* reader.readExactly(offset - HEADER_BYTES, "AU's header"));
  const dataStart = reader.position;
  const file = { config, dataStart, metadata: toCommonTags({ tags, pictures: [] }) };
  // A recorder that was stopped short may have left a size of 0.
  if (stated === UNKNOWN_SIZE || stated === 0)
    return { ...file, dataBytes: reader.size === undefined ? undefined : reader.size - dataStart };
  function* readTrailer(): Task<number | undefined> {
    reader.position = dataStart + stated;
    if (isAu(yield* reader.peek(START_BYTES))) return reader.position;
    if ((yield* reader.peek(HARMLESS_BYTES)).length === HARMLESS_BYTES)
      warn('The file goes on after the samples that its header counts. Those bytes were not decoded.');
    return undefined;
  }
  return { ...file, dataBytes: stated, readTrailer };
}

export function openAu(context: DemuxContext): Task<Demuxer> {
  return openPcmFile(context, 'au', () => readAu(context));
}
