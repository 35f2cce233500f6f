// Writes the chunks of a CAF file that describe its audio.

import { CodecError } from '../../../bindings/error.js';
import { readAlacConfig } from '../../codecs/alac/head.js';
import { codingOf } from '../../codecs/pcm/coding.js';
import { type Bytes, concat, packBigEndian, viewOf } from '../../core/bytes.js';
import type { Chapter, Metadata } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import { encodeText } from '../../core/text.js';
import { groupTags } from '../../metadata/grouped-tags.js';
import { pcmLayout, taggedLayout } from '../aiff/apple-layout-writer.js';
import { writeEsds } from '../mp4/descriptor-writer.js';
import { type Description, IS_FLOAT, IS_LITTLE_ENDIAN } from './description.js';
import { NAMES } from './metadata.js';

/** Apple's numbers for the layouts of ALAC, from one channel to eight. */
const ALAC_LAYOUTS = [100, 101, 114, 116, 120, 124, 142, 127];
/** The samples of a packet of HE-AAC, which has an ID of its own. */
const HE_AAC_FRAMES = 2048;
/** The object type that stands for AAC in a descriptor. */
const MPEG_4_AUDIO = 0x40;

/** A chunk without a body is left out. */
export function chunk(name: string, body: Uint8Array | undefined): Bytes {
  return body ? packBigEndian(name, [8, body.length], body) : new Uint8Array(0);
}

function double(value: number): Bytes {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setFloat64(0, value);
  return bytes;
}

function descChunk(
  { sampleRate, channels }: CodecConfig,
  id: string,
  {
    flags,
    packetBytes,
    packetFrames,
    bits,
  }: Pick<Description, 'flags' | 'packetBytes' | 'packetFrames' | 'bits'>,
): Bytes {
  const fields = [flags, packetBytes, packetFrames, channels, bits].map((value) => [4, value] as const);
  return chunk('desc', packBigEndian(double(sampleRate), id, ...fields));
}

/** For PCM, A-law and mu-law. */
export function describePcm(config: CodecConfig): Bytes {
  const { kind, bits, bigEndian, blockBytes } = codingOf(config);
  const id = kind === 'alaw' ? 'alaw' : kind === 'mulaw' ? 'ulaw' : 'lpcm';
  const flags = (kind === 'float' ? IS_FLOAT : 0) | (bigEndian || bits <= 8 ? 0 : IS_LITTLE_ENDIAN);
  const desc = descChunk(config, id, { flags, packetBytes: blockBytes, packetFrames: 1, bits });
  return concat([desc, chunk('chan', pcmLayout(config))]);
}

/** For ALAC and AAC. `packetFrames` is 0 if the packet table has the durations. */
export function describeCoded(config: CodecConfig, packetFrames: number): Bytes {
  const coded = { flags: 0, packetBytes: 0, packetFrames, bits: 0 };
  if (config.codec === 'aac') {
    const id = packetFrames === HE_AAC_FRAMES ? 'aach' : 'aac ';
    return concat([descChunk(config, id, coded), chunk('kuki', writeEsds(MPEG_4_AUDIO, config.description))]);
  }
  const { description, bits, channels } = readAlacConfig(config.description);
  return concat([
    descChunk(config, 'alac', { ...coded, flags: [16, 20, 24, 32].indexOf(bits) + 1 }),
    chunk('chan', taggedLayout(ALAC_LAYOUTS[channels - 1], channels)),
    chunk('kuki', description),
  ]);
}

function terminated(text: string, name: string): Uint8Array {
  if (!text.includes('\0')) return encodeText(`${text}\0`);
  throw new CodecError('invalid-argument', `${name} has a zero character, which CAF cannot hold.`);
}

function keyOf(name: string, value: string): string {
  if (name === 'DATE' && /^\d{4}$/.test(value)) return 'year';
  return [...NAMES].find(([, common]) => common === name)?.[0] ?? name.toLowerCase();
}

function infoChunk(tags: Map<string, string[]>): Bytes {
  const texts = [...tags].flatMap(([name, values]) =>
    values.flatMap((value) => [keyOf(name, value), value].map((text) => terminated(text, `The tag ${name}`))),
  );
  return chunk('info', texts.length > 0 ? packBigEndian([4, texts.length / 2], concat(texts)) : undefined);
}

/** Each chapter is a plain marker for all channels, with no SMPTE time. Its number is that of its title in the strings. */
function markerChunks(chapters: readonly Chapter[], sampleRate: number): Bytes[] {
  if (chapters.length === 0) return [];
  const titles = chapters.map(({ title }) => terminated(title, 'The title of a chapter'));
  let end = 0;
  const entries = titles.map(({ length }, i) => {
    end += length;
    return packBigEndian([4, i + 1], [8, end - length]);
  });
  const noTime = new Uint8Array(8).fill(255);
  const markers = chapters.map(({ startSeconds }, i) =>
    packBigEndian([4, 0], double(startSeconds * sampleRate), [4, i + 1], noTime, [4, 0]),
  );
  return [
    chunk('strg', packBigEndian([4, titles.length], concat(entries), concat(titles))),
    chunk('mark', packBigEndian([4, 0], [4, markers.length], concat(markers))),
  ];
}

export function metadataChunks(metadata: Metadata, sampleRate: number): Bytes {
  const { values, chapters } = groupTags(metadata);
  return concat([infoChunk(values), ...markerChunks(chapters, sampleRate)]);
}
