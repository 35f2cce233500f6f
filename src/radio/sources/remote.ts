// Audio from a server.

import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { CodecError } from '../../../bindings/error.js';
import type { UrlSource } from '../../io/sources/url-source.js';
import type { Tags } from '../../metadata/tags.js';
import { temporaryFolder } from '../../node/spool.js';
import { loadFrom, openRemote } from '../../playlist/load.js';
import { HLS_WARNING } from '../../playlist/m3u.js';
import { hintOf } from '../../playlist/parse.js';
import type { Block } from '../blocks.js';
import { type Decoding, decodeFile, decodeStream } from './decoding.js';
import { withoutTitles } from './icy.js';
import type { Fetching } from './prefetch.js';

const MAX_DOWNLOAD_BYTES = 2 ** 30;

async function* bodyOf(source: UrlSource, onData?: () => void): AsyncGenerator<Uint8Array> {
  for (let offset = 0; ; ) {
    const chunk = await source.read(offset, Infinity);
    if (chunk.length === 0) return;
    offset += chunk.length;
    onData?.();
    yield chunk;
  }
}

/** A station's address is often that of a playlist, whose first entry that answers is then the stream. */
async function connect(url: string, signal: AbortSignal, followsList = true): Promise<UrlSource> {
  const source = await openRemote(url, { signal, headers: { 'icy-metadata': '1' } });
  const type = source.response.headers.get('content-type') ?? '';
  if (!followsList || !hintOf(/^(audio|video)\/|ogg/.test(type) ? '' : url, type)) return source;
  source.close();
  const { entries, warnings } = await loadFrom(url, { signal });
  if (warnings.includes(HLS_WARNING) || entries.some(({ location }) => /\.m3u8(\?|$)/i.test(location)))
    throw new CodecError(
      'unsupported',
      'This is HLS, which cannot be an input. Use the Icecast address of the stream.',
    );
  let failure: unknown = new CodecError('invalid-data', 'The playlist names no stream.');
  for (const { location } of entries) {
    try {
      return await connect(location, signal, false);
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

/** A server would hang up on a reader that takes an hour, and some formats have their index at the end. */
async function* downloaded(source: UrlSource, decoding: Decoding & Fetching): AsyncGenerator<Block> {
  const folder = await temporaryFolder();
  try {
    const path = join(folder.path, 'track');
    let size = 0;
    const file = createWriteStream(path);
    await pipeline(async function* () {
      for await (const chunk of bodyOf(source, decoding.onData)) {
        size += chunk.length;
        if (size > MAX_DOWNLOAD_BYTES)
          throw new CodecError('limit', `A track from a server may have ${MAX_DOWNLOAD_BYTES} bytes.`);
        yield chunk;
      }
    }, file);
    yield* decodeFile(path, decoding);
  } finally {
    await folder.remove();
  }
}

/** What has a length is a file, and is fetched whole. All else is played as it comes. */
async function* decodeSource(source: UrlSource, decoding: Decoding & Fetching): AsyncGenerator<Block> {
  const { headers } = source.response;
  const size = Number(headers.get('content-length'));
  const interval = Number(headers.get('icy-metaint'));
  if (size > 0 && size <= MAX_DOWNLOAD_BYTES && !interval) return yield* downloaded(source, decoding);
  // A live stream cannot go on where it broke. Its player connects again.
  source.resumes = !interval && ['accept-ranges', 'etag', 'last-modified'].some((name) => headers.has(name));
  let titled: Tags | undefined;
  const onTitle = (title: string) => {
    if (title !== (titled?.TITLE ?? '')) titled = { TITLE: title };
  };
  const body = interval > 0 ? withoutTitles(bodyOf(source), interval, onTitle) : bodyOf(source);
  for await (const block of decodeStream(body, decoding)) yield { ...block, tags: titled ?? block.tags };
}

export async function* decodeRemote(url: string, decoding: Decoding & Fetching): AsyncGenerator<Block> {
  const source = await connect(url, decoding.signal);
  try {
    yield* decodeSource(source, decoding);
  } finally {
    source.close();
  }
}
