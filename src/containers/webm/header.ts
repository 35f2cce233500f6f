// What a Matroska or WebM file says before its first cluster (RFC 9559).

import { CodecError, describe } from '../../../bindings/error.js';
import type { ByteReader } from '../byte-reader.js';
import { emptyMetadata, type Metadata } from '../metadata.js';
import { type OpusHeader, readOpusHead } from '../opus-head.js';
import { isTagName, MAX_TAG_BYTES, MAX_TAGS } from '../tags.js';
import type { Task } from '../task.js';
import { decodeTerminated } from '../text.js';
import { child, children, peekElement, unsigned } from './elements.js';

export const SEGMENT = 0x18538067;
export const CLUSTER = 0x1f43b675;
const EBML = 0x1a45dfa3;
const SEEK_HEAD = 0x114d9b74;
const INFO = 0x1549a966;
const TRACKS = 0x1654ae6b;
const TAGS = 0x1254c367;
const MAX_ELEMENTS = 65536;

const CODEC_NAMES: Readonly<Record<string, string>> = {
  A_AAC: 'AAC',
  A_MPEG: 'MP3',
  A_AC3: 'AC-3',
  A_FLAC: 'FLAC',
  A_PCM: 'PCM',
};
const TAG_NAMES: Readonly<Record<string, string>> = { PART_NUMBER: 'TRACKNUMBER', DATE_RELEASED: 'DATE' };

export interface WebmHeader {
  readonly format: 'webm' | 'matroska';
  /** The number of the first Opus or Vorbis track, and what its codec needs to start. */
  readonly track: number;
  readonly codec: 'opus' | 'vorbis';
  readonly codecHeaders: Uint8Array | undefined;
  readonly channels: number;
  /** Bytes that were taken off the start of every packet. */
  readonly strippedBytes: Uint8Array | undefined;
  /** The seconds in a unit of the timestamps. */
  readonly tick: number;
  readonly metadata: Metadata;
  readonly dataStart: number;
  /** Where the file should end, if it says. */
  readonly end: number | undefined;
}

function text(bytes: Uint8Array | undefined): string {
  return bytes ? decodeTerminated(bytes) : '';
}

function findTrack(tracks: Uint8Array | undefined): Uint8Array {
  const entries = children(tracks, 0xae);
  const codecs = entries.map((entry) => text(child(entry, 0x86)));
  const index = codecs.findIndex((codec) => codec === 'A_OPUS' || codec === 'A_VORBIS');
  if (index >= 0) return entries[index];
  const audio = codecs.find((codec) => codec.startsWith('A_'));
  if (!tracks)
    throw new CodecError(
      'invalid-data',
      'This WebM or Matroska file lists no tracks. Of a recording in chunks, join all from the first on.',
    );
  const found = audio
    ? `holds ${CODEC_NAMES[audio.split('/')[0]] ?? describe(audio)} audio`
    : 'has no audio track';
  throw new CodecError(
    'unsupported',
    `This WebM or Matroska file ${found}. Timbrel reads Opus and Vorbis from such files.`,
  );
}

function metadataOf(info: Uint8Array | undefined, tags: Uint8Array | undefined): Metadata {
  const metadata = { ...emptyMetadata(), vendor: text(child(info, 0x5741)) };
  if (text(child(info, 0x7ba9))) metadata.tags.push(['TITLE', text(child(info, 0x7ba9))]);
  for (const tag of children(tags, 0x7373)
    .flatMap((group) => children(group, 0x67c8))
    .slice(0, MAX_TAGS)) {
    const [name, value] = [text(child(tag, 0x45a3)).toUpperCase(), text(child(tag, 0x4487))];
    // Muxers note their statistics as tags.
    if (isTagName(name) && value && !/^(_|DURATION$|BPS$|NUMBER_OF_)/.test(name))
      metadata.tags.push([TAG_NAMES[name] ?? name, value]);
  }
  return metadata;
}

/** Reads the element at the position, or steps over it, and notes its contents in `parts` if they matter. */
function* takeElement(reader: ByteReader, parts: Map<number, Uint8Array>): Task<void> {
  const { id, headerBytes, size = 0 } = (yield* peekElement(reader)) ?? { id: 0, headerBytes: 0 };
  reader.position += headerBytes;
  if (![EBML, SEEK_HEAD, INFO, TRACKS, TAGS].includes(id) || parts.has(id) || size > MAX_TAG_BYTES)
    reader.position += size;
  else parts.set(id, yield* reader.read(size));
}

export function* readWebmHeader(reader: ByteReader): Task<WebmHeader> {
  const parts = new Map<number, Uint8Array>();
  let segmentStart = 0;
  let end: number | undefined;
  for (
    let count = 0, element = yield* peekElement(reader);
    element && element.id !== CLUSTER;
    element = yield* peekElement(reader)
  ) {
    if (count++ === MAX_ELEMENTS)
      throw new CodecError('limit', `This file has more than ${MAX_ELEMENTS} elements before its audio.`);
    if (element.id !== SEGMENT) yield* takeElement(reader, parts);
    else {
      segmentStart = reader.position += element.headerBytes;
      end = element.size ? segmentStart + element.size : undefined;
    }
  }
  const dataStart = reader.position;
  const lateTags = children(parts.get(SEEK_HEAD), 0x4dbb).find(
    (seek) => unsigned(child(seek, 0x53ab)) === TAGS,
  );
  if (lateTags && reader.seekable && !parts.has(TAGS)) {
    reader.position = segmentStart + (unsigned(child(lateTags, 0x53ac)) ?? 0);
    yield* takeElement(reader, parts);
  }

  const track = findTrack(parts.get(TRACKS));
  const encoding = child(track, 0x6d80, 0x6240);
  if (encoding && unsigned(child(encoding, 0x5034, 0x4254)) !== 3) {
    throw new CodecError(
      'unsupported',
      'The audio of this WebM or Matroska file is encrypted or compressed a second time.',
    );
  }
  return {
    format: text(child(parts.get(EBML), 0x4282)) === 'webm' ? 'webm' : 'matroska',
    track: unsigned(child(track, 0xd7)) ?? 1,
    codec: text(child(track, 0x86)) === 'A_OPUS' ? 'opus' : 'vorbis',
    codecHeaders: child(track, 0x63a2),
    channels: unsigned(child(track, 0xe1, 0x9f)) ?? 1,
    strippedBytes: child(encoding, 0x5034, 0x4255),
    tick: (unsigned(child(parts.get(INFO), 0x2ad7b1)) || 1e6) / 1e9,
    metadata: metadataOf(parts.get(INFO), parts.get(TAGS)),
    dataStart,
    end,
  };
}

export function opusHeaderOf({
  codecHeaders,
  channels,
}: Pick<WebmHeader, 'codecHeaders' | 'channels'>): OpusHeader {
  if (codecHeaders) return readOpusHead(codecHeaders);
  if (channels < 1 || channels > 2)
    throw new CodecError('invalid-data', `The Opus track of ${channels} channels has no header.`);
  return {
    sampleRate: 48000,
    channels,
    mappingFamily: 0,
    streams: 1,
    coupledStreams: channels - 1,
    mapping: Uint8Array.of(0, 1).slice(0, channels),
    preSkip: 0,
  };
}
