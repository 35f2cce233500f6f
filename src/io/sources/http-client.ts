// Makes the requests for one URL: where they go, how long they may take, and whether they are tried again.

import { CodecError, messageOf } from '../../../bindings/error.js';
import type { Abortable } from '../../core/pacer.js';
import { retryAfterMs } from './http-headers.js';
import { cancel, nameOf, statusError } from './url.js';

/** The waits between the tries. A URL that has never answered gets only the first few, as it may be wrong. */
const WAITS_MS = [50, 250, 1000, 2000, 4000];
const FIRST_RETRIES = 3;
const LONGEST_RETRY_AFTER_MS = 60_000;
/** So many new bytes end a series of failures. */
const PROGRESS_BYTES = 1024;
/** The silence after which a file is asked for again, times the number of the try. */
const FILE_STALL_MS = 8000;
/** The same where the server may still be making the audio. It is the limit of Node's `fetch`. */
const STREAM_STALL_MS = 300_000;
const TEMPORARY_STATUSES = [408, 429, 500, 502, 503, 504];

export interface RequestOptions extends Abortable {
  readonly headers?: Record<string, string>;
}

/** A failure that another try may not have. */
export class Outage extends CodecError {
  readonly retryAfterMs: number;

  constructor(message: string, options?: { cause?: unknown; retryAfterMs?: number }) {
    super('io', message, options);
    this.retryAfterMs = options?.retryAfterMs ?? 0;
  }
}

export class HttpClient {
  readonly name: string;
  /** Whether the server has shown that it has a stored file, so that a silence is a fault. */
  expectsFile = false;
  /** The latest failure that was tried again. */
  outage: Outage | undefined;
  readonly #url: URL;
  readonly #login: Record<string, string> | undefined;
  readonly #options: RequestOptions;
  /** Where the redirects led. It is undefined until a response has been accepted. */
  #mirror: URL | undefined;
  #failures = 0;
  #progress = 0;
  #closed: { reason: unknown } | undefined;
  /** Each of these ends a wait that is going on. */
  readonly #interrupts = new Set<(reason: unknown) => void>();
  readonly #abort = () => this.close(this.#options.signal?.reason);

  constructor(address: URL, options: RequestOptions) {
    const url = new URL(address);
    // A name and a password in the URL become a header, as `fetch` refuses them there.
    if (url.username || url.password)
      this.#login = { authorization: `Basic ${btoa(unescape(`${url.username}:${url.password}`))}` };
    url.username = url.password = '';
    this.name = nameOf(url);
    this.#url = url;
    this.#options = options;
    options.signal?.throwIfAborted();
    options.signal?.addEventListener('abort', this.#abort);
  }

  /** Gives a successful response, or the 416 with which a server refuses `range`. */
  async get(range?: string): Promise<Response> {
    // A mirror that keeps failing is given up. In a browser, that is also how an expired link may look.
    const url = (this.#failures < FIRST_RETRIES && this.#mirror) || this.#url;
    return this.#get(url, range);
  }

  /** Sends later requests to where this response came from, since another mirror has other validators. */
  stayWith(response: Response): void {
    this.#mirror = response.redirected ? new URL(response.url) : (this.#mirror ?? this.#url);
  }

  /** Waits for the network. An error or a long silence becomes an `Outage`. */
  async watch<T extends object>(promise: Promise<T>): Promise<T> {
    const limit = this.expectsFile ? FILE_STALL_MS * (this.#failures + 1) : STREAM_STALL_MS;
    try {
      const result = await this.#wait(limit, promise);
      if (result) return result;
      throw new Error(`nothing came for ${limit / 1000} seconds`);
    } catch (cause) {
      if (this.#closed) throw this.#closed.reason;
      const reason = messageOf((cause as Error | undefined)?.cause ?? cause).replace(
        /\S+:\/\/\S+/g,
        'the URL',
      );
      throw new Outage(`Could not fetch ${this.name}: ${reason}`, { cause });
    }
  }

  /** Waits until the next try is due, or throws `error` if there is to be none. */
  async backOff(error: unknown): Promise<void> {
    const retries = this.#mirror
      ? WAITS_MS.length
      : this.#url.protocol.startsWith('http')
        ? FIRST_RETRIES
        : 0;
    if (
      !(error instanceof Outage) ||
      this.#failures >= retries ||
      error.retryAfterMs > LONGEST_RETRY_AFTER_MS
    ) {
      this.#failures = 0;
      throw error;
    }
    this.outage = error;
    await this.#wait(Math.max(WAITS_MS[this.#failures++], error.retryAfterMs));
  }

  countProgress(bytes: number): void {
    this.#progress += bytes;
    if (this.#progress >= PROGRESS_BYTES) this.#progress = this.#failures = 0;
  }

  /** What is waiting, and all that is asked later, fails with `reason`. */
  close(reason: unknown): void {
    this.#options.signal?.removeEventListener('abort', this.#abort);
    this.#closed ??= { reason };
    for (const interrupt of this.#interrupts) interrupt(reason);
  }

  async #get(url: URL, range?: string): Promise<Response> {
    if (this.#closed) throw this.#closed.reason;
    const request = new AbortController();
    const login = url.origin === this.#url.origin && this.#login;
    const headers = { ...this.#options.headers, ...login, ...(range && { range }) };
    const response = await this.watch(fetch(url, { signal: request.signal, headers })).catch((error) => {
      request.abort();
      throw error;
    });
    if (response.ok || (range && response.status === 416)) return response;
    cancel(response);
    const error = statusError(response);
    if (TEMPORARY_STATUSES.includes(response.status)) {
      const wait = retryAfterMs(response);
      const advice = wait > 0 ? ` It asks for a wait of ${Math.ceil(wait / 1000)} seconds.` : '';
      throw new Outage(error.message + advice, { retryAfterMs: wait });
    }
    if (url === this.#url) throw error;
    // A signed link may have expired, and the first address then gives a new one.
    return this.#get(this.#url, range);
  }

  /** Gives the result of `promise`, or undefined once the time is over. */
  #wait<T>(milliseconds: number, promise?: Promise<T>): Promise<T | undefined> {
    let timer: ReturnType<typeof setTimeout>;
    let interrupt: (reason: unknown) => void;
    return new Promise<T | undefined>((resolve, reject) => {
      interrupt = reject;
      this.#interrupts.add(reject);
      timer = setTimeout(() => resolve(undefined), milliseconds);
      promise?.then(resolve, reject);
      if (this.#closed) reject(this.#closed.reason);
    }).finally(() => {
      clearTimeout(timer);
      this.#interrupts.delete(interrupt);
    });
  }
}
