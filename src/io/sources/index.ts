import { checkInteger } from '../../../bindings/checks.js';
import { wrongArgument } from '../../../bindings/error.js';
import { bytesOf } from '../../../bindings/typed-arrays.js';
import { type ByteSource, memorySource } from '../byte-reader.js';
import { streamSource } from './stream.js';
import { bodySource } from './url.js';

/** Where a file comes from. A string is a path, which works in Node and Deno. */
export type AudioSource =
  | ArrayBufferView
  | ArrayBufferLike
  | Blob
  | Response
  | Request
  | URL
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>
  | ByteSource
  | string;

/** What a host with a file system adds. */
export type PathOpener = (path: string | URL) => ByteSource | Promise<ByteSource>;

function blobSource(blob: Blob): ByteSource {
  return {
    size: blob.size,
    name: (blob as Partial<File>).name,
    read: async (offset, length) => new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer()),
  };
}

/** Kinds are told by their methods, so that those of another realm or a polyfill work too. */
export async function toByteSource(
  source: AudioSource,
  openPath?: PathOpener,
  signal?: AbortSignal,
): Promise<ByteSource> {
  const bytes = bytesOf(source);
  if (bytes) return memorySource(bytes);
  if (typeof source === 'string' && openPath) return openPath(source);
  if (typeof source === 'object' && source !== null) {
    if ('href' in source) {
      if (source.protocol === 'file:' && openPath) return openPath(source);
      const url = new URL(source.href);
      const { openUrl } = await import('./url-source.js');
      return Object.assign(await openUrl(url, { signal }), { name: url.pathname });
    }
    if ('bodyUsed' in source) return bodySource(source);
    if ('arrayBuffer' in source) return blobSource(source);
    if ('getReader' in source || Symbol.asyncIterator in source) return streamSource(source);
    if ('read' in source && typeof source.read === 'function') {
      if (source.size !== undefined)
        checkInteger("A ByteSource's size", source.size, 0, Number.MAX_SAFE_INTEGER);
      return source;
    }
  }
  const others = openPath
    ? 'a ByteSource or a path'
    : 'or a ByteSource (for an address, use new URL(address, location.href))';
  throw wrongArgument('The source', `bytes, a Blob, a Response, a URL, a stream, ${others}`, source);
}
