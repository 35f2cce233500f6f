// The functions of vorbisfile.h that open and close.

import { holdsBytes } from '../../../bindings/c-values.js';
import { bytesOf } from '../../../bindings/typed-arrays.js';
import {
  type CallbackStream,
  callbackSource,
  memoryStream,
  STREAM_CALLBACKS,
  type StreamCallbacks,
} from '../callbacks.js';
import { OV_EFAULT, OV_EINVAL, OV_EREAD, OV_FALSE } from './constants.js';
import { attempt, files, type OggVorbis_File, testFile } from './file.js';

export interface ov_callbacks<Source = unknown> {
  /** As `fread`, with a `size` of 1. It returns 0 at the end, and less for an error. */
  read_func(ptr: Uint8Array, size: number, nmemb: number, datasource: Source): number;
  /** Returns 0, or -1 if the source cannot seek. */
  seek_func?: ((datasource: Source, offset: number, whence: number) => number) | null;
  close_func?: ((datasource: Source) => unknown) | null;
  tell_func?: ((datasource: Source) => number) | null;
}

function test<Source>(
  datasource: Source,
  vf: OggVorbis_File,
  initial: Uint8Array | null | undefined,
  ibytes: number,
  callbacks: StreamCallbacks<Source>,
): number {
  const start = initial ?? new Uint8Array(0);
  if (typeof vf !== 'object' || vf === null || !holdsBytes(start, initial ? ibytes : 0)) return OV_EFAULT;
  const source = callbackSource(datasource, callbacks, new Uint8Array(start.subarray(0, ibytes)));
  const file = source ? testFile(source, () => callbacks.close?.(datasource)) : OV_EINVAL;
  if (typeof file === 'number') return file;
  files.set(Object.assign(vf, { datasource, seekable: Number(file.reader.seekable), links: 1 }), file);
  return 0;
}

/** If this or `ov_test_open` fails, the source is not closed. */
export function ov_test_callbacks<Source>(
  datasource: Source,
  vf: OggVorbis_File,
  initial: Uint8Array | null,
  ibytes: number,
  callbacks: ov_callbacks<Source>,
): number {
  if (typeof callbacks?.read_func !== 'function') return OV_EREAD;
  return test(datasource, vf, initial, ibytes, {
    read: (source, buffer, bytes) => callbacks.read_func(buffer, 1, bytes, source),
    seek: callbacks.seek_func?.bind(callbacks),
    tell: callbacks.tell_func?.bind(callbacks),
    close: (source) => Number(callbacks.close_func?.(source)),
  });
}

export function ov_test_open(vf: OggVorbis_File): number {
  const file = files.get(vf);
  if (file?.state !== 'tested') return OV_EINVAL;
  const code = attempt(() => file.open() ?? 0);
  if (code === 0) vf.links = file.linkCount;
  else ov_clear(vf);
  return code;
}

export function ov_open_callbacks<Source>(
  datasource: Source,
  vf: OggVorbis_File,
  initial: Uint8Array | null,
  ibytes: number,
  callbacks: ov_callbacks<Source>,
): number {
  return ov_test_callbacks(datasource, vf, initial, ibytes, callbacks) || ov_test_open(vf);
}

export function ov_clear(vf: OggVorbis_File): number {
  const file = files.get(vf);
  if (files.delete(vf)) Object.assign(vf, { datasource: null, seekable: 0, links: 0 });
  file?.dispose();
  return 0;
}

/** A file is its bytes, or a descriptor. `initial` is what has been read from its start already. */
type Opener = (
  f: Uint8Array | ArrayBuffer | number,
  vf: OggVorbis_File,
  initial?: Uint8Array | null,
  ibytes?: number,
) => number;

export interface FileFunctions {
  ov_test: Opener;
  ov_open: Opener;
  ov_fopen(path: string | URL, vf: OggVorbis_File): number;
}

export function fileFunctions(
  openFile: (file: string | URL | number) => CallbackStream | null,
): FileFunctions {
  const ov_test: Opener = (f, vf, initial = null, ibytes = 0) => {
    const bytes = bytesOf(f);
    const stream = bytes ? memoryStream(bytes) : typeof f === 'number' ? openFile(f) : null;
    if (!stream) return OV_EREAD;
    stream.position = initial ? ibytes : 0;
    return test(stream, vf, initial, ibytes, STREAM_CALLBACKS);
  };
  return {
    ov_test,
    ov_open: (f, vf, initial, ibytes) => ov_test(f, vf, initial, ibytes) || ov_test_open(vf),
    ov_fopen(path, vf) {
      const stream = typeof path === 'number' ? null : openFile(path);
      const code = stream ? test(stream, vf, null, 0, STREAM_CALLBACKS) || ov_test_open(vf) : OV_FALSE;
      if (code !== 0) stream?.close();
      return code;
    },
  };
}
