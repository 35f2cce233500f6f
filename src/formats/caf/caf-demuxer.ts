// Reads a file in Apple's Core Audio Format.

import { CodecError } from '../../../bindings/error.js';
import { type CodecStream, countFrames } from '../../core/codec.js';
import type { Demuxer } from '../../core/demuxer.js';
import type { Metadata } from '../../core/metadata.js';
import { type Task, wait } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import { createLink, type DemuxContext } from '../format.js';
import { MAX_HELD_BYTES } from '../mp4/held-bytes.js';
import { openPcmFile } from '../pcm/pcm-demuxer.js';
import { type AudioData, type Chunks, readHead, readTail } from './chunks.js';
import { codedConfig, type Description, needsCookie, pcmConfig, readDescription } from './description.js';
import { readMetadata } from './metadata.js';
import { CafPacketDemuxer } from './packet-demuxer.js';
import { isUniform, readTableHeader, TableCursor, writeTable } from './packet-table.js';
import { recoverSizes } from './recovery.js';

/** HE-AAC may show only in its packets. */
const FIRST_PACKETS = 8;

interface CafFile {
  readonly chunks: Chunks;
  readonly description: Description;
  readonly data: AudioData;
  readonly metadata: Metadata;
  /** The bytes of the whole file, if it can be read anywhere. */
  readonly size: number | undefined;
  /** Reads the chunks after the audio, if that is still to do. */
  readTrailer(): Task<undefined>;
}

/** Takes the rest of a stream into the reader's buffer, and returns the stream's size. */
function* holdRest(reader: ByteReader, { size = 0 }: AudioData): Task<number> {
  const held = size > MAX_HELD_BYTES ? size : (yield* reader.fill(MAX_HELD_BYTES + 1)).length;
  if (held <= MAX_HELD_BYTES) return reader.position + held;
  throw new CodecError(
    'limit',
    `This CAF file has no packet table before its audio, so as a stream it may have ${MAX_HELD_BYTES} bytes at most. Pass a path, a Blob or a URL.`,
  );
}

function* readCaf({ reader, warn }: DemuxContext): Task<CafFile> {
  const chunks: Chunks = {};
  const metadata = emptyMetadata();
  const data = yield* readHead(reader, chunks, warn);
  const description = readDescription(chunks);
  const isDescribed =
    description.isPcm ||
    ((chunks.pakt || isUniform(description)) && (chunks.kuki || !needsCookie(description)));
  const size = reader.seekable ? reader.size : isDescribed ? undefined : yield* holdRest(reader, data);
  let isRead = false;
  function* readTrailer(): Task<undefined> {
    if (isRead) return;
    yield* readTail(reader, chunks, data, warn);
    readMetadata(metadata, chunks, description.sampleRate);
    isRead = true;
  }
  if (size === undefined) readMetadata(metadata, chunks, description.sampleRate);
  else yield* readTrailer();
  return { chunks, description, data, metadata, size, readTrailer };
}

function openBlocks(context: DemuxContext, file: CafFile): Task<Demuxer> {
  const { chunks, description, data, metadata, readTrailer } = file;
  const { size } = context.reader;
  return openPcmFile(context, 'caf', () =>
    wait({
      config: pcmConfig(description, chunks),
      dataStart: data.start,
      dataBytes: data.size ?? (size === undefined ? undefined : Math.max(size - data.start, 0)),
      frames: readTableHeader(chunks.pakt)?.validFrames,
      metadata,
      readTrailer,
    }),
  );
}

function* readFirstPackets(
  reader: ByteReader,
  { description, data }: CafFile,
  pakt?: Uint8Array,
): Task<Uint8Array[]> {
  const cursor = new TableCursor(description, pakt);
  const packets: Uint8Array[] = [];
  reader.position = data.start;
  for (
    ;
    cursor.hasPacket && cursor.index < (description.codec === 'aac' ? FIRST_PACKETS : 2);
    cursor.advance()
  ) {
    const end = cursor.offset + cursor.size;
    const bytes = yield* reader.peek(Math.min(end, data.size ?? end));
    if (bytes.length === end) packets.push(bytes.subarray(cursor.offset));
  }
  return packets;
}

/**
 * Returns the decoded samples for each sample that the file counts. HE-AAC may be counted at half its rate, and Opus at any
 * of its rates. ffmpeg states wrong durations for FLAC and Opus, so a packet that is not the last is believed first.
 */
function scaleOf(description: Description, stream: CodecStream, packets: readonly Uint8Array[]): number {
  const frames =
    packets.length > 1 && description.packetFrames > 0 && countFrames(stream, packets.slice(0, 1));
  return frames ? frames / description.packetFrames : stream.config.sampleRate / description.sampleRate;
}

function* openPackets(context: DemuxContext, file: CafFile): Task<Demuxer> {
  const { reader, warn } = context;
  const { chunks, data, metadata, size, readTrailer } = file;
  let { description } = file;
  let { pakt } = chunks;
  reader.position = data.start;
  const config = codedConfig(description, chunks, yield* reader.peek(4));
  if (!isUniform(description) && !readTableHeader(pakt)) {
    pakt = writeTable(yield* recoverSizes(reader, yield* context.openStream(config, metadata), data.start));
    description = { ...description, packetBytes: 0, packetFrames: description.packetFrames || 1 };
    warn('The file is cut off before its packet table. The packets that are whole were found without it.');
  }
  const packets = yield* readFirstPackets(reader, { ...file, description }, pakt);
  let stream = yield* context.openStream(config, metadata, packets);
  const scale = scaleOf(description, stream, packets);
  const delay = Math.round(scale * (readTableHeader(pakt)?.primingFrames ?? 0));
  if (delay > 0) stream = yield* context.openStream({ ...config, delay }, metadata, packets);
  const link = createLink('caf', stream, metadata);
  const demuxer = new CafPacketDemuxer(context, { link, description, pakt, data, scale, readTrailer });
  if (size !== undefined) yield* demuxer.findLength(size);
  return demuxer;
}

export function* openCaf(context: DemuxContext): Task<Demuxer> {
  const file = yield* readCaf(context);
  return yield* (file.description.isPcm ? openBlocks : openPackets)(context, file);
}
