// Reads a URL with range requests where the server has them, and as a stream where it has not.

import { CodecError, messageOf } from '../../../bindings/error.js';
import { type ByteSource, memorySource } from '../../containers/byte-reader.js';
import { streamSource } from './stream.js';

/** A request starts small, as it may be one step of a seek, and grows while reading goes straight on. */
const FIRST_RANGE = 1 << 14;
const LONGEST_RANGE = 1 << 23;

/** Without the query and the password, which may be secrets. */
export function nameOf(url: URL): string {
  return url.protocol.startsWith('http') ? url.origin + url.pathname : `a ${url.protocol} URL`;
}

/** A name and a password in the URL become a header, as `fetch` refuses them there. */
export async function fetchUrl(
  address: URL | string,
  { signal, headers }: { signal?: AbortSignal; headers?: Record<string, string> },
): Promise<Response> {
  if (typeof address === 'string' && !(URL.canParse(address) && /^https?:/i.test(address)))
    throw new CodecError(
      'unsupported',
      `This ${address.split(':')[0].slice(0, 20)} address cannot be fetched. Only http and https can.`,
    );
  const url = new URL(address);
  const login =
    url.username || url.password
      ? { authorization: `Basic ${btoa(unescape(`${url.username}:${url.password}`))}` }
      : undefined;
  [url.username, url.password] = ['', ''];
  try {
    return await fetch(url, { signal, headers: { ...headers, ...login } });
  } catch (cause) {
    signal?.throwIfAborted();
    const reason = messageOf((cause as Error | undefined)?.cause ?? cause).replace(url.href, 'the URL');
    throw new CodecError('io', `Could not fetch ${nameOf(url)}: ${reason}`, { cause });
  }
}

export function checkStatus(response: Response): Response {
  if (response.ok) return response;
  response.body?.cancel().catch(() => {});
  const where = response.url ? ` for ${nameOf(new URL(response.url))}` : '';
  throw new CodecError('io', `The server answered with status ${response.status}${where}.`);
}

export function responseSource(response: Response): ByteSource {
  checkStatus(response);
  if (response.bodyUsed)
    throw new CodecError('invalid-argument', 'The body of the Response has been read already.');
  return response.body ? streamSource(response.body) : memorySource(new Uint8Array(0));
}

/** The first byte, the end and the total of a partial response. */
function rangeOf(response: Response): number[] | undefined {
  const match = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(response.headers.get('content-range') ?? '');
  return response.status === 206 && match
    ? [Number(match[1]), Number(match[2]) + 1, Number(match[3])]
    : undefined;
}

class UrlSource implements ByteSource {
  size: number | undefined;
  sequential = true;
  readonly #url: URL;
  readonly #signal: AbortSignal | undefined;
  #version: string | null = null;
  #body: ByteSource | undefined;
  #start = 0;
  #end = 0;
  /** The offset after the last read. */
  #next = 0;
  #rangeBytes = FIRST_RANGE;

  constructor(url: URL, signal: AbortSignal | undefined) {
    this.#signal = signal;
    this.#url = url;
  }

  async open(): Promise<ByteSource> {
    const response = await this.#fetch(0);
    const range = rangeOf(response);
    if (range?.[0] === 0) {
      this.size = range[2];
      this.sequential = false;
      this.#version = response.headers.get('etag');
    } else if (response.status === 206 || response.status === 416) {
      // The range is hidden from this origin, has no total, or is not the one that was asked for.
      await response.body?.cancel();
      this.#use(await this.#fetch(undefined));
      return this;
    }
    this.#use(response);
    return this;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    const far = !this.sequential && offset > this.#next + 4 * FIRST_RANGE;
    if (offset < this.#next || offset >= this.#end || far) await this.#request(offset);
    const bytes = await (this.#body as ByteSource).read(offset - this.#start, length);
    if (bytes.length === 0 && this.size !== undefined) {
      throw new CodecError(
        'io',
        `The server stopped sending ${nameOf(this.#url)} at byte ${offset} of ${this.size}.`,
      );
    }
    this.#next = offset + bytes.length;
    return bytes;
  }

  close(): void | Promise<void> {
    return this.#body?.close?.();
  }

  async #request(offset: number): Promise<void> {
    // A short body is read to its end, which keeps the connection open for the next request.
    if (this.#next === this.#end) await this.#body?.read(this.#end - this.#start, 1);
    await this.close();
    this.#rangeBytes = offset === this.#end ? Math.min(2 * this.#rangeBytes, LONGEST_RANGE) : FIRST_RANGE;
    const response = await this.#fetch(this.sequential ? undefined : offset);
    this.#use(response);
    const [start, end, total] = rangeOf(response) ?? [];
    const version = response.headers.get('etag');
    let problem = this.#version && version && version !== this.#version && 'changed while it was being read';
    if (response.status === 206 && !(start <= offset && offset < end))
      problem = 'came with another range than was asked for';
    else if (response.status === 206 && total !== this.size)
      problem = 'changed its size while it was being read';
    if (problem) throw new CodecError('io', `${nameOf(this.#url)} ${problem}.`);
  }

  #use(response: Response): void {
    this.#body = responseSource(response);
    [this.#start, this.#end] = rangeOf(response) ?? [0, Number.POSITIVE_INFINITY];
    this.#next = this.#start;
  }

  #fetch(offset: number | undefined): Promise<Response> {
    const last = Math.min((offset ?? 0) + this.#rangeBytes, this.size ?? Number.POSITIVE_INFINITY) - 1;
    return fetchUrl(this.#url, {
      signal: this.#signal,
      headers: offset === undefined ? {} : { range: `bytes=${offset}-${last}` },
    });
  }
}

export function urlSource(url: URL, signal?: AbortSignal): Promise<ByteSource> {
  return new UrlSource(url, signal).open();
}
