// The functions of opusfile.h that open files and URLs, for a host's way to open a path.

import { type ErrorPointer, report } from '../../../bindings/c-values.js';
import { CodecError } from '../../../bindings/error.js';
import { type CallbackStream, memoryStream } from '../callbacks.js';
import { OP_EIMPL } from './constants.js';
import type { OggOpusFile } from './file.js';
import {
  fromStream,
  type OpusFileCallbacks,
  op_open_callbacks,
  op_test_callbacks,
  withCallbacks,
} from './open.js';
import { download, type UrlOption } from './url.js';

type Callbacks = Partial<OpusFileCallbacks<CallbackStream>>;
type Path = string | URL;

/** Those for URLs return promises, as JavaScript cannot wait for a network. They download the whole file. */
export interface PathFunctions {
  op_fopen(cb: Callbacks, path: Path, mode?: string): CallbackStream | null;
  op_fdopen(cb: Callbacks, fd: number, mode?: string): CallbackStream | null;
  op_freopen(cb: Callbacks, path: Path, mode: string, stream: CallbackStream): CallbackStream | null;
  op_open_file(path: Path, error?: ErrorPointer): OggOpusFile | null;
  op_test_file(path: Path, error?: ErrorPointer): OggOpusFile | null;
  op_url_stream_create(cb: Callbacks, url: Path, ...options: UrlOption[]): Promise<CallbackStream | null>;
  op_url_stream_vcreate(
    cb: Callbacks,
    url: Path,
    options?: readonly UrlOption[],
  ): Promise<CallbackStream | null>;
  op_open_url(url: Path, error?: ErrorPointer, ...options: UrlOption[]): Promise<OggOpusFile | null>;
  op_vopen_url(url: Path, error?: ErrorPointer, options?: readonly UrlOption[]): Promise<OggOpusFile | null>;
  op_test_url(url: Path, error?: ErrorPointer, ...options: UrlOption[]): Promise<OggOpusFile | null>;
  op_vtest_url(url: Path, error?: ErrorPointer, options?: readonly UrlOption[]): Promise<OggOpusFile | null>;
}

export function pathFunctions(openFile: (file: Path | number) => CallbackStream | null): PathFunctions {
  const openPath = (path: Path) => (typeof path === 'number' ? null : openFile(path));
  /** Undefined for an option that `fetch` does not have. */
  async function openUrl(
    address: Path,
    options: readonly UrlOption[] = [],
  ): Promise<CallbackStream | null | undefined> {
    try {
      const url = new URL(address);
      return url.protocol === 'file:' ? openFile(url) : memoryStream(await download(url, options));
    } catch (error) {
      return error instanceof CodecError && error.code === 'unsupported' ? undefined : null;
    }
  }
  async function fromUrl(
    open: typeof op_open_callbacks,
    url: Path,
    error: ErrorPointer,
    options?: readonly UrlOption[],
  ): Promise<OggOpusFile | null> {
    const stream = await openUrl(url, options);
    if (stream !== undefined) return fromStream(open, stream, error);
    report(error, OP_EIMPL);
    return null;
  }
  const createStream = async (cb: Callbacks, url: Path, options?: readonly UrlOption[]) =>
    withCallbacks(cb, (await openUrl(url, options)) ?? null);
  return {
    op_fopen: (cb, path) => withCallbacks(cb, openPath(path)),
    op_fdopen: (cb, fd) => withCallbacks(cb, typeof fd === 'number' ? openFile(fd) : null),
    op_freopen(cb, path, _mode, stream) {
      stream?.close?.();
      const next = openPath(path);
      return withCallbacks(cb, next && Object.assign(stream ?? {}, next));
    },
    op_open_file: (path, error) => fromStream(op_open_callbacks, openPath(path), error),
    op_test_file: (path, error) => fromStream(op_test_callbacks, openPath(path), error),
    op_url_stream_create: (cb, url, ...options) => createStream(cb, url, options),
    op_url_stream_vcreate: createStream,
    op_open_url: (url, error, ...options) => fromUrl(op_open_callbacks, url, error, options),
    op_vopen_url: (url, error, options) => fromUrl(op_open_callbacks, url, error, options),
    op_test_url: (url, error, ...options) => fromUrl(op_test_callbacks, url, error, options),
    op_vtest_url: (url, error, options) => fromUrl(op_test_callbacks, url, error, options),
  };
}
