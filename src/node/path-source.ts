import { existsSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { CodecError } from '../../bindings/error.js';
import type { ByteSource } from '../io/byte-reader.js';
import { streamSource } from '../io/sources/stream.js';
import { ioError } from './io-error.js';

/** Closes the files of readers that were dropped. */
const orphans = /* @__PURE__ */ new FinalizationRegistry<FileHandle>(
  (handle) => void handle.close().catch(() => {}),
);

/** A pipe or a device is read as a stream. A string is never fetched, as it may be a user's file name. */
export async function openPath(path: string | URL): Promise<ByteSource> {
  const handle = await open(path).catch((cause) => {
    const hint =
      typeof path === 'string' && /^(https?|file):/i.test(path)
        ? ' as a path (for an address, pass a URL object)'
        : '';
    throw ioError(`open ${path}${hint}`, cause);
  });
  try {
    const stats = await handle.stat();
    if (stats.isDirectory()) throw new CodecError('io', `Could not open ${path}: it is a folder.`);
    if (!stats.isFile()) return streamSource(handle.createReadStream());
    const name = typeof path === 'string' ? path : fileURLToPath(path.href);
    let buffer = new Uint8Array(0);
    const source: ByteSource = {
      size: stats.size,
      name,
      companion: async (suffix) => (existsSync(name + suffix) ? openPath(name + suffix) : undefined),
      async read(offset, length) {
        if (buffer.length < length) buffer = new Uint8Array(length);
        return buffer.subarray(0, (await handle.read(buffer, 0, length, offset)).bytesRead);
      },
      close: () => handle.close(),
    };
    orphans.register(source, handle);
    return source;
  } catch (cause) {
    await handle.close();
    throw ioError(`open ${path}`, cause);
  }
}
