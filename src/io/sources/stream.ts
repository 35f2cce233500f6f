import { CodecError, describe } from '../../../bindings/error.js';
import { bytesOf } from '../../../bindings/typed-arrays.js';
import { createPacer } from '../../core/pacer.js';
import type { ByteSource } from '../byte-reader.js';

interface Chunks {
  next(): Promise<{ done?: boolean; value?: unknown }>;
  /** Lets go of a stream whose end has not been reached. */
  release(): Promise<unknown>;
}

/** An async iterable, with the methods that it has if it is one of Node's streams. */
interface NodeStream extends AsyncIterable<unknown> {
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterator<unknown>;
  resume?(): void;
  destroy?(): void;
  readonly method?: string | null;
}

/** How long the rest of a `Request` is discarded. Not every host limits the time of a request, as Node does. */
const DISCARD_MS = 30_000;

/** Not all browsers can iterate over a `ReadableStream`. */
function webChunks(stream: ReadableStream<unknown>, isUpload?: boolean): Chunks {
  if (stream.locked)
    throw new CodecError('invalid-argument', 'The stream is locked: something else is reading it.');
  const reader = stream.getReader();
  return {
    next: () => reader.read(),
    async release() {
      if (!isUpload) return reader.cancel();
      const pace = createPacer({});
      const deadline = Date.now() + DISCARD_MS;
      while (Date.now() < deadline && !(await reader.read()).done) await pace();
      reader.releaseLock();
    },
  };
}

function iteratedChunks(stream: NodeStream): Chunks {
  // A response that a client reads has no method. A stream of an HTTP/2 server has `respond`.
  const isUpload = ('httpVersion' in stream && stream.method) || 'respond' in stream;
  const iterator =
    (isUpload && stream.iterator?.({ destroyOnReturn: false })) || stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    async release() {
      // Node's iterator would destroy its stream only between two reads, and so never a stalled one.
      if (!isUpload && stream.iterator) stream.destroy?.();
      await iterator.return?.();
      if (isUpload) stream.resume?.();
    },
  };
}

/**
 * Bytes that come once, in order. Closing the source ends the stream, unless that is an upload to a server. Its rest
 * is discarded instead: ending it would break the connection, and many clients read the answer only after sending all.
 */
export function streamSource(
  stream: ReadableStream<unknown> | AsyncIterable<unknown>,
  isUpload?: boolean,
): ByteSource {
  const chunks = 'getReader' in stream ? webChunks(stream, isUpload) : iteratedChunks(stream);
  let chunk: Uint8Array = new Uint8Array(0);
  let chunkStart = 0;
  let ended = false;
  /** An iterator that has thrown says afterwards that it is done, which would look like the end of the file. */
  let failure: { error: unknown } | undefined;

  async function advance(): Promise<void> {
    const { done, value } = await chunks.next();
    const bytes = done ? new Uint8Array(0) : bytesOf(value);
    if (!bytes)
      throw new CodecError('invalid-argument', `A stream must give bytes, but gave ${describe(value)}.`);
    ended ||= done === true;
    chunkStart += chunk.length;
    chunk = bytes;
  }

  return {
    sequential: true,
    async read(offset, length) {
      while (!failure && !ended && offset >= chunkStart + chunk.length) {
        await advance().catch((error) => {
          // The error of a read that closing has interrupted is no fault of the stream.
          if (!ended) failure = { error };
        });
      }
      if (failure) throw failure.error;
      if (offset < chunkStart) {
        throw new CodecError(
          'unsupported',
          'A stream cannot go back. To seek back, pass bytes, a Blob, a URL or a path.',
        );
      }
      return chunk.subarray(offset - chunkStart, offset - chunkStart + length);
    },
    close() {
      // This is not awaited, as an iterator that waits for data answers only once that has come.
      if (!ended) chunks.release().catch(() => {});
      ended = true;
    },
  };
}
