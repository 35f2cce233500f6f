// The chunks of a CAF file. Each has a name and a size of 64 bits, and none is padded.

import { CodecError } from '../../../bindings/error.js';
import { ascii, MAX_STATED_COUNT, readUint } from '../../core/bytes.js';
import type { Task } from '../../core/task.js';
import type { Warn } from '../../core/warnings.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';

const HEADER_BYTES = 12;
/** The audio comes after a count of edits. */
const EDIT_COUNT_BYTES = 4;
const MAX_CHUNKS = 65536;
/** Less than this after the last chunk is padding, and not worth a warning. */
const HARMLESS_BYTES = 4096;
const WANTED = ['desc', 'kuki', 'chan', 'pakt', 'info', 'strg', 'mark'] as const;

/** The contents of the first chunk of each name. One that is cut off is here as far as it goes. */
export type Chunks = { [Name in (typeof WANTED)[number]]?: Uint8Array };

export interface AudioData {
  readonly start: number;
  /** This is undefined if the audio runs to the end of the file. */
  readonly size: number | undefined;
}

/** Returns the name and the size of the chunk at the position, if one starts there. */
function* peekHeader(reader: ByteReader): Task<{ name: string; size: number } | undefined> {
  const header = yield* reader.peek(HEADER_BYTES);
  const [name, size] = [ascii(header, 0, 4), readUint(header, 4, 8, false)];
  // A size of -1, which only the audio may have, says that the writer did not know it.
  const isChunk = /^[ -~]{4}$/.test(name) && (size <= MAX_STATED_COUNT || (name === 'data' && size > 0));
  return isChunk ? { name, size } : undefined;
}

/** Reads chunks from the position on, up to the audio or to something that is no chunk. */
function* readChunks(reader: ByteReader, chunks: Chunks, warn: Warn): Task<void> {
  for (let count = 0; count < MAX_CHUNKS; count++) {
    const header = yield* peekHeader(reader);
    if (!header || header.name === 'data') return;
    const name = WANTED.find((wanted) => wanted === header.name && !chunks[wanted]);
    reader.position += HEADER_BYTES;
    if (name && header.size <= MAX_TAG_BYTES) chunks[name] = (yield* reader.peek(header.size)).slice();
    else if (name) warn(`The ${name} chunk was skipped, as it has more than ${MAX_TAG_BYTES} bytes.`);
    reader.position += header.size;
  }
  throw new CodecError('limit', `This CAF file has more than ${MAX_CHUNKS} chunks.`);
}

/** Reads the chunks before the audio, and leaves the reader at its first byte. */
export function* readHead(reader: ByteReader, chunks: Chunks, warn: Warn): Task<AudioData> {
  const version = readUint(yield* reader.readExactly(8, "CAF's header"), 4, 2, false);
  if (version !== 1)
    throw new CodecError('unsupported', `This CAF file is of version ${version}. Version 1 works.`);
  yield* readChunks(reader, chunks, warn);
  const header = yield* peekHeader(reader);
  if (!header)
    throw new CodecError('invalid-data', 'This CAF file has no data chunk: it is cut off or damaged.');
  reader.position += HEADER_BYTES + EDIT_COUNT_BYTES;
  const size = header.size - EDIT_COUNT_BYTES;
  // A recorder that was stopped short may have left the size of an empty chunk.
  const isStated = size <= 0 ? (yield* peekHeader(reader)) !== undefined : size <= MAX_STATED_COUNT;
  return { start: reader.position, size: isStated ? Math.max(size, 0) : undefined };
}

/** Reads the chunks after the audio. */
export function* readTail(reader: ByteReader, chunks: Chunks, data: AudioData, warn: Warn): Task<void> {
  if (data.size === undefined) return;
  reader.position = data.start + data.size;
  // libsndfile pads the audio to an even size.
  if ((yield* reader.peek(1))[0] === 0) reader.position++;
  yield* readChunks(reader, chunks, warn);
  const rest = yield* reader.peek(HARMLESS_BYTES);
  if (rest.length === HARMLESS_BYTES || ascii(rest, 0, 4) === 'caff')
    warn('The file goes on after its last chunk. Those bytes were not decoded.');
}
