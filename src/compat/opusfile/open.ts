// The functions of opusfile.h that open memory and callbacks.

import { type ErrorPointer, holdsBytes, report } from '../../../bindings/c-values.js';
import {
  type CallbackStream,
  callbackSource,
  memoryStream,
  STREAM_CALLBACKS,
  type StreamCallbacks,
} from '../callbacks.js';
import { OP_EFAULT, OP_EINVAL, OP_EREAD } from './constants.js';
import { attempt, isFile, type OggOpusFile, OpusFile } from './file.js';

export type OpusFileCallbacks<Stream = unknown> = StreamCallbacks<Stream>;

/** @internal Fills `cb` with the callbacks for a stream of ours. */
export function withCallbacks(
  cb: Partial<OpusFileCallbacks<CallbackStream>>,
  stream: CallbackStream | null,
): CallbackStream | null {
  if (stream) Object.assign(cb ?? {}, STREAM_CALLBACKS);
  return stream;
}

export function op_mem_stream_create(
  cb: Partial<OpusFileCallbacks<CallbackStream>>,
  data: Uint8Array,
  size: number,
): CallbackStream | null {
  return withCallbacks(cb, holdsBytes(data, size) ? memoryStream(data.subarray(0, size)) : null);
}

/** If this or `op_test_open` fails, the stream is not closed. */
export function op_test_callbacks<Stream>(
  stream: Stream,
  cb: Partial<OpusFileCallbacks<Stream>>,
  initial_data: Uint8Array | null,
  initial_bytes: number,
  error?: ErrorPointer,
): OggOpusFile | null {
  const initial = initial_data ?? new Uint8Array(0);
  let result: OpusFile | number = OP_EFAULT;
  if (typeof cb?.read !== 'function') result = OP_EREAD;
  else if (holdsBytes(initial, initial_bytes ?? 0)) {
    const source = callbackSource(
      stream,
      cb as OpusFileCallbacks<Stream>,
      new Uint8Array(initial.subarray(0, initial_bytes ?? 0)),
    );
    result = source ? OpusFile.test(source, () => cb.close?.(stream)) : OP_EINVAL;
  }
  report(error, typeof result === 'number' ? result : 0);
  return typeof result === 'number' ? null : result;
}

export function op_test_open(of: OggOpusFile | null): number {
  return isFile(of) && of.state === 'tested' ? attempt(() => of.open() ?? 0) : OP_EINVAL;
}

export function op_open_callbacks<Stream>(
  stream: Stream,
  cb: Partial<OpusFileCallbacks<Stream>>,
  initial_data: Uint8Array | null,
  initial_bytes: number,
  error?: ErrorPointer,
): OggOpusFile | null {
  const of = op_test_callbacks(stream, cb, initial_data, initial_bytes, error);
  const code = of ? op_test_open(of) : undefined;
  if (!code) return of;
  report(error, code);
  op_free(of);
  return null;
}

/** @internal Opens or tests a stream of ours, and closes it if that fails. */
export function fromStream(
  open: typeof op_open_callbacks,
  stream: CallbackStream | null,
  error: ErrorPointer,
): OggOpusFile | null {
  if (!stream) report(error, OP_EFAULT);
  const of = stream && open(stream, STREAM_CALLBACKS, null, 0, error);
  if (!of) stream?.close();
  return of;
}

/** The bytes are not copied, so they have to stay as they are. */
export function op_open_memory(data: Uint8Array, size: number, error?: ErrorPointer): OggOpusFile | null {
  return fromStream(op_open_callbacks, op_mem_stream_create({}, data, size), error);
}

export function op_test_memory(data: Uint8Array, size: number, error?: ErrorPointer): OggOpusFile | null {
  return fromStream(op_test_callbacks, op_mem_stream_create({}, data, size), error);
}

export function op_free(of: OggOpusFile | null): void {
  if (isFile(of)) of.dispose();
}
