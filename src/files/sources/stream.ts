import { CodecError, describe } from '../../../bindings/error.js';
import { bytesOf } from '../../../bindings/typed-arrays.js';
import type { ByteSource } from '../../containers/byte-reader.js';

type Chunks = Pick<AsyncIterator<unknown>, 'next' | 'return'>;

/** Not all browsers can iterate over a `ReadableStream`. */
function chunksOf(stream: ReadableStream<unknown> | AsyncIterable<unknown>): Chunks {
  if (!('getReader' in stream)) return stream[Symbol.asyncIterator]();
  if (stream.locked)
    throw new CodecError('invalid-argument', 'The stream is locked: something else is reading it.');
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    return: async () => ({ done: true, value: await reader.cancel() }),
  };
}

/** Bytes that come once, in order. */
export function streamSource(stream: ReadableStream<unknown> | AsyncIterable<unknown>): ByteSource {
  const chunks = chunksOf(stream);
  let chunk: Uint8Array = new Uint8Array(0);
  let chunkStart = 0;
  let ended = false;
  return {
    sequential: true,
    async read(offset, length) {
      if (offset < chunkStart) {
        throw new CodecError(
          'unsupported',
          'A stream cannot go back. To seek back, pass bytes, a Blob, a URL or a path.',
        );
      }
      while (!ended && offset >= chunkStart + chunk.length) {
        const { done, value } = await chunks.next();
        const bytes = done ? new Uint8Array(0) : bytesOf(value);
        if (!bytes)
          throw new CodecError('invalid-argument', `A stream must give bytes, but gave ${describe(value)}.`);
        ended = done === true;
        chunkStart += chunk.length;
        chunk = bytes;
      }
      return chunk.subarray(offset - chunkStart, offset - chunkStart + length);
    },
    close() {
      // Not awaited: an iterator that waits for data answers only once that has come.
      if (!ended) Promise.resolve(chunks.return?.()).catch(() => {});
    },
  };
}
