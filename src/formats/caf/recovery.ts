// The packet table comes last in most CAF files, so one that is cut off has none. Some packets show their own ends.

import { CodecError } from '../../../bindings/error.js';
import { streamInfoOf } from '../../codecs/flac/head.js';
import { HEADER_BYTES, readMpegHeader } from '../../codecs/mp3/head.js';
import type { CodecStream } from '../../core/codec.js';
import type { Task } from '../../core/task.js';
import type { ByteReader } from '../../io/byte-reader.js';
import { findFrame } from '../flac/frames.js';
import { MAX_PACKET_BYTES } from './packet-table.js';

/** The codec is shown more and more bytes, so that the work stays in proportion to the packet. */
function* askCodec(reader: ByteReader, stream: CodecStream): Task<number | undefined> {
  for (let count = 256; count <= MAX_PACKET_BYTES; count *= 4) {
    const bytes = yield* reader.peek(count);
    const size = stream.findPacketBytes?.(bytes);
    if (bytes.length < count || (size && size < count)) return size;
  }
  return undefined;
}

/** Returns the bytes of the packet at the position, if a whole one starts there. */
function* sizeAt(reader: ByteReader, stream: CodecStream): Task<number | undefined> {
  const { config } = stream;
  const start = reader.position;
  if (stream.findPacketBytes) return yield* askCodec(reader, stream);
  if (config.codec === 'flac')
    return (yield* findFrame(reader, streamInfoOf(config), start, start + 1))?.data.length;
  const size = config.codec.startsWith('mp') && readMpegHeader(yield* reader.peek(HEADER_BYTES))?.bytes;
  return size && (yield* reader.peek(size)).length === size ? size : undefined;
}

/** Returns the sizes of the packets from `start` on, for as long as they can be told. */
export function* recoverSizes(reader: ByteReader, stream: CodecStream, start: number): Task<number[]> {
  const sizes: number[] = [];
  for (let offset = start; ; ) {
    reader.position = offset;
    const size = yield* sizeAt(reader, stream);
    if (!size) break;
    sizes.push(size);
    offset += size;
    yield* reader.pause();
  }
  if (sizes.length > 0) return sizes;
  throw new CodecError(
    'invalid-data',
    'This CAF file has no packet table (pakt), without which its packets cannot be found. It is cut off, or its recording was never finished.',
  );
}
