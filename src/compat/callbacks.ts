// The read, seek, tell and close callbacks of Xiph's file libraries, as a source.

import { CodecError } from '../../bindings/error.js';
import type { ByteSource } from '../io/byte-reader.js';

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

export interface StreamCallbacks<Stream = unknown> {
  /** Fills the start of `buffer`, and returns how much: 0 at the end, and less for an error. */
  read(stream: Stream, buffer: Uint8Array, bytes: number): number;
  /** Returns 0, or -1 if the stream cannot seek. */
  seek?: ((stream: Stream, offset: number, whence: number) => number) | null;
  tell?: ((stream: Stream) => number) | null;
  close?: ((stream: Stream) => number) | null;
}

/** `initial` has been read already. Undefined if a stream that can seek is not just after it. */
export function callbackSource<Stream>(
  stream: Stream,
  callbacks: StreamCallbacks<Stream>,
  initial: Uint8Array,
): ByteSource | undefined {
  let position = initial.length;
  let size: number | undefined;
  if (callbacks.seek && callbacks.seek(stream, 0, SEEK_CUR) !== -1) {
    if (callbacks.tell?.(stream) !== position) return undefined;
    callbacks.seek(stream, 0, SEEK_END);
    position = size = callbacks.tell(stream);
    if (!Number.isSafeInteger(size) || size < 0) return undefined;
  }
  return {
    size,
    read(offset, length) {
      if (offset < initial.length) return initial.subarray(offset);
      if (offset !== position && (size === undefined || callbacks.seek?.(stream, offset, SEEK_SET) !== 0))
        throw new CodecError('io', `The seek to byte ${offset} failed.`);
      position = offset;
      const buffer = new Uint8Array(length);
      const count = callbacks.read(stream, buffer, length);
      if (!Number.isInteger(count) || count < 0 || count > length)
        throw new CodecError('io', `The read at byte ${offset} failed.`);
      position += count;
      return buffer.subarray(0, count);
    },
  };
}

/** What the libraries' own callbacks take as a stream. */
export interface CallbackStream {
  position: number;
  /** Undefined for a pipe. */
  size(): number | undefined;
  readAt(buffer: Uint8Array, position: number): number;
  close(): number;
}

export const STREAM_CALLBACKS: StreamCallbacks<CallbackStream> = {
  read(stream, buffer, bytes) {
    const count = stream.readAt(buffer.subarray(0, bytes), stream.position);
    stream.position += Math.max(count, 0);
    return count;
  },
  seek(stream, offset, whence) {
    const size = stream.size();
    const target = offset + [0, stream.position, size ?? 0][whence];
    if (size === undefined || !(Number.isSafeInteger(target) && target >= 0)) return -1;
    stream.position = target;
    return 0;
  },
  tell: (stream) => stream.position,
  close: (stream) => stream.close(),
};

export function memoryStream(bytes: Uint8Array): CallbackStream {
  return {
    position: 0,
    size: () => bytes.length,
    readAt(buffer, position) {
      const part = bytes.subarray(position, position + buffer.length);
      buffer.set(part);
      return part.length;
    },
    close: () => 0,
  };
}
