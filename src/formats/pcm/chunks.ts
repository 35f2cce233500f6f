// Files made of named chunks, of which one holds the samples: WAV in its dialects, and AIFF.

import { CodecError } from '../../../bindings/error.js';
import { ascii, MAX_STATED_COUNT, readUint } from '../../core/bytes.js';
import { type Task, wait } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';
import type { DemuxContext } from '../format.js';
import { START_BYTES } from '../signatures.js';

/** What reading a header needs of a `ByteReader`, which is little enough for bytes in memory to do without one. */
export type ChunkReader = Pick<ByteReader, 'position' | 'size' | 'seekable' | 'peek' | 'fill'>;

export type HeaderContext = Pick<DemuxContext, 'warn' | 'options' | 'ignoresLength'> & {
  readonly reader: ChunkReader;
};

export interface ChunkLayout {
  readonly littleEndian: boolean;
  /** Wave64: names of 16 bytes, sizes of 8 that count the header, and padding to 8. */
  readonly wide: boolean;
  /** The name of the chunk of samples. */
  readonly dataId: string;
  /** Whether another file of this format starts with these bytes. */
  isStart?(bytes: Uint8Array): boolean;
  /** What to do with the contents of each chunk that matters. */
  readonly readers: Readonly<Record<string, (body: Uint8Array) => void>>;
  /** Whether the chunks so far describe the samples. */
  hasFormat(): boolean;
  /** The true size of the samples, from the stated one: undefined if the writer did not know it. */
  dataSize(stated: number, start: number): number | undefined;
}

export interface DataChunk {
  readonly start: number;
  readonly size: number | undefined;
  /** Reads the chunks after the samples, if that is still to do. Returns where a file starts that was joined to this one. */
  readTrailer?(): Task<number | undefined>;
}

interface Chunk {
  readonly id: string;
  /** Where its header starts, and where its contents do. */
  readonly offset: number;
  readonly start: number;
  readonly size: number;
}

const MAX_CHUNKS = 65536;
/** Less than this after the last chunk is padding or an ID3v1 tag, and not worth a warning. */
const HARMLESS_BYTES = 4096;

function isName(bytes: Uint8Array, at: number): boolean {
  return /^[!-~][ -~]{3}$/.test(ascii(bytes, at, 4));
}

/** The chunk after `previous`, or the one at the position. Some writers leave out the padding. */
function* nextChunk(
  reader: ChunkReader,
  { littleEndian, wide }: ChunkLayout,
  previous?: Chunk,
): Task<Chunk | undefined> {
  if (previous) reader.position = previous.start + previous.size;
  const [idBytes, sizeBytes] = wide ? [16, 8] : [4, 4];
  let padding = previous ? -previous.size & (wide ? 7 : 1) : 0;
  // This takes in enough to tell the start of another file, as a stream cannot go back for it.
  const bytes = yield* reader.peek(padding + (previous ? START_BYTES : idBytes + sizeBytes));
  if (
    !wide &&
    isName(bytes, 0) &&
    (!isName(bytes, 1) || /^(data|LIST|fmt |SSND|COMM|RIFF|FORM)/.test(ascii(bytes, 0, 4)))
  )
    padding = 0;
  if (bytes.length < padding + idBytes + sizeBytes || !isName(bytes, padding)) return undefined;
  const size = readUint(bytes, padding + idBytes, sizeBytes, littleEndian) - (wide ? 24 : 0);
  const offset = reader.position + padding;
  reader.position = offset + idBytes + sizeBytes;
  return { id: ascii(bytes, padding, 4), offset, start: reader.position, size: Math.max(size, 0) };
}

/** If the chunk is a whole file, the reader is left at its start. */
function* startsFile(reader: ChunkReader, layout: ChunkLayout, chunk: Chunk): Task<boolean> {
  reader.position = chunk.offset;
  if (layout.isStart?.(yield* reader.peek(START_BYTES))) return true;
  reader.position = chunk.start;
  return false;
}

/** Reads chunks up to the samples or the end. After the samples, it stops at the start of a file that was joined on. */
function* readChunks(
  reader: ChunkReader,
  layout: ChunkLayout,
  warn: Warn,
  after?: Chunk,
): Task<Chunk | undefined> {
  let chunk = yield* nextChunk(reader, layout, after);
  for (let count = 0, total = 0; chunk && (after || chunk.id !== layout.dataId); count++) {
    if (count === MAX_CHUNKS) {
      if (!after)
        throw new CodecError('limit', `The file has more than ${MAX_CHUNKS} chunks before its samples.`);
      return undefined;
    }
    if (after && (yield* startsFile(reader, layout, chunk))) return chunk;
    if (Object.hasOwn(layout.readers, chunk.id)) {
      total += chunk.size;
      if (total <= MAX_TAG_BYTES) layout.readers[chunk.id](yield* reader.peek(chunk.size));
      else warn(`The ${chunk.id.trim()} chunk was skipped, as tags are limited to ${MAX_TAG_BYTES} bytes.`);
    }
    chunk = yield* nextChunk(reader, layout, chunk);
  }
  return chunk;
}

function* readTrailer(
  reader: ChunkReader,
  layout: ChunkLayout,
  warn: Warn,
  data: Chunk,
): Task<number | undefined> {
  reader.position = data.start + data.size;
  const next = yield* reader.peek(HARMLESS_BYTES);
  if (
    next.length === HARMLESS_BYTES &&
    !isName(next, 0) &&
    !isName(next, -data.size & (layout.wide ? 7 : 1))
  ) {
    warn('The file goes on after the samples that its header counts. Those bytes were not decoded.');
  }
  return (yield* readChunks(reader, layout, warn, data)) && reader.position;
}

/** Reads the chunks from the position on, and finds the samples. */
export function* findData(reader: ChunkReader, layout: ChunkLayout, warn: Warn): Task<DataChunk> {
  const chunk = yield* readChunks(reader, layout, warn);
  if (!chunk)
    throw new CodecError('invalid-data', `The file has no ${layout.dataId} chunk: it is cut off or damaged.`);
  const { start } = chunk;
  let size = layout.dataSize(chunk.size, start);
  if (reader.size === undefined && size !== undefined && size > MAX_STATED_COUNT) size = undefined;
  if (size === 0) {
    // A recorder that was stopped short never went back to fill in the size.
    const next = yield* reader.peek(4);
    if (
      next.length > 0 &&
      !Object.hasOwn(layout.readers, ascii(next, 0, 4)) &&
      !layout.isStart?.(yield* reader.peek(START_BYTES))
    )
      size = undefined;
  }
  if (size === undefined) return { start, size: reader.size === undefined ? undefined : reader.size - start };
  const data = { ...chunk, size };
  if (!reader.seekable) {
    if (layout.hasFormat())
      return { start, size, readTrailer: () => readTrailer(reader, layout, warn, data) };
    // The format comes last, so the samples have to wait in the buffer.
    if (size <= 16 * MAX_TAG_BYTES) yield* reader.fill(size + 16 * HARMLESS_BYTES);
  }
  const next = yield* readTrailer(reader, layout, warn, data);
  return { start, size, readTrailer: () => wait(next) };
}
