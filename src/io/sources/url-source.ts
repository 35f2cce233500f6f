// Reads a URL with range requests where the server has them, and as a stream where it has not. A transfer that breaks
// goes on at the byte that it reached, and no bytes are joined that come from two versions of a file.

import { CodecError } from '../../../bindings/error.js';
import { concat } from '../../core/bytes.js';
import type { ByteSource } from '../byte-reader.js';
import { HttpClient, Outage, type RequestOptions } from './http-client.js';
import { areOtherVersions, hasValidator, lengthOf, rangeOf } from './http-headers.js';
import { cancel } from './url.js';

/** A request starts small, as it may be one step of a seek, and grows while reading goes straight on. */
const FIRST_RANGE = 1 << 14;
const LONGEST_RANGE = 1 << 23;
/** Without a validator, a request starts so many bytes early, and those have to be the same as before. */
const OVERLAP = 64;
const NOTHING = new Uint8Array(0);

export interface UrlOptions extends RequestOptions {
  /** Asks for all of the file at once, for a caller that will not seek. */
  readonly whole?: boolean;
}

/** Some bytes of the file, and their offset in it. */
interface Piece {
  readonly start: number;
  readonly bytes: Uint8Array;
}

/** A response that is being read. `position` is the offset of its next byte, and a range has an `end`. */
interface Transfer {
  readonly response: Response;
  readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  readonly end: number | undefined;
  position: number;
}

const endOf = ({ start, bytes }: Piece): number => start + bytes.length;

/** Whether two pieces differ where they overlap. */
function differ(a: Piece, b: Piece): boolean {
  for (let at = Math.max(a.start, b.start); at < Math.min(endOf(a), endOf(b)); at++)
    if (a.bytes[at - a.start] !== b.bytes[at - b.start]) return true;
  return false;
}

/** A partial response that cannot be used, or the refusal of a range, calls for a request without one. */
const isWhole = ({ status }: Response): boolean => status !== 206 && status !== 416;

export class UrlSource implements ByteSource {
  size: number | undefined;
  sequential = true;
  readonly remote = true;
  /** The first response, for its headers and its address. */
  response!: Response;
  /** A caller that connects again by itself turns this off. */
  resumes = true;
  readonly #client: HttpClient;
  #transfer: Transfer | undefined;
  /** The length of the file, which may be known even where `size` does not offer it for seeking. */
  #length: number | undefined;
  #asksForRanges = true;
  /** Whether the server has answered all the requests of `readRange`, of which it gets several at once. */
  #takesParallel = true;
  #rangeBytes = FIRST_RANGE;
  /** The first and the latest bytes that were read. Any response that has them again is compared with them. */
  #head: Piece = { start: 0, bytes: NOTHING };
  #latest: Piece = this.#head;
  #closed = false;

  constructor(client: HttpClient) {
    this.#client = client;
  }

  async open(whole?: boolean): Promise<void> {
    const client = this.#client;
    const ranged = whole ? undefined : await this.#getFirstRange();
    const response = ranged ?? (await this.#getWhole());
    this.#asksForRanges = Boolean(whole || ranged);
    this.size = ranged && rangeOf(ranged)?.total;
    this.sequential = this.size === undefined;
    this.response = response;
    this.#use(response);
    client.expectsFile =
      !this.sequential || (response.headers.has('content-length') && hasValidator(response));
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    const isAtHand = () => offset >= this.#latest.start && offset < endOf(this.#latest);
    if (this.#transfer && !isAtHand()) {
      const { position, end } = this.#transfer;
      const isFar = !this.sequential && offset > position + 4 * FIRST_RANGE;
      // A range that has all come is read to its end, which keeps the connection open for the next request.
      if (position !== end && (offset < position || isFar)) this.#hangUp();
    }
    while (!isAtHand()) {
      if (offset >= (this.#length ?? Infinity)) return NOTHING;
      try {
        await this.#receive(this.#transfer ?? (await this.#request(offset)), offset);
      } catch (error) {
        this.#hangUp();
        // Closing ends a stream quietly, as it does any other.
        if (this.#closed && this.sequential) return NOTHING;
        if (!this.resumes) throw error;
        await this.#client.backOff(error);
      }
    }
    const { start, bytes } = this.#latest;
    return bytes.subarray(offset - start, offset - start + length);
  }

  /** A failure is not reported here. The caller then uses `read`, which tries again and says what is wrong. */
  async readRange(offset: number, length: number): Promise<Uint8Array | undefined> {
    if (this.sequential || !this.#takesParallel) return undefined;
    try {
      const response = await this.#client.get(`bytes=${offset}-${offset + length - 1}`);
      const range = rangeOf(response);
      const isAsked = range?.start === offset && range.end === offset + length && range.total === this.size;
      if (isAsked && !areOtherVersions(this.response, response)) {
        const bytes = new Uint8Array(await this.#client.watch(response.arrayBuffer()));
        if (bytes.length === length) return bytes;
      } else cancel(response);
    } catch {
      // Some servers refuse a second request while they answer one.
    }
    this.#takesParallel = false;
    return undefined;
  }

  close(): void {
    this.#closed = true;
    this.#client.close(new CodecError('disposed', `${this.#client.name} has been closed.`));
    this.#hangUp();
  }

  /** Gives the start of the file or all of it, or nothing if the server has to be asked without a range. */
  async #getFirstRange(): Promise<Response | undefined> {
    const client = this.#client;
    try {
      const response = await client.get(`bytes=0-${FIRST_RANGE - 1}`);
      const range = rangeOf(response);
      let isUsable = isWhole(response) || range?.start === 0;
      // Another origin may hide its `Content-Encoding`, and some hosts remove it together with `Content-Length`.
      // The body then has another length than the range.
      const mayBeCompressed = response.type === 'cors' || !response.headers.has('content-length');
      if (isUsable && mayBeCompressed && range && range.end <= FIRST_RANGE) {
        client.expectsFile = true;
        isUsable = (await client.watch(response.clone().arrayBuffer())).byteLength === range.end;
      }
      if (isUsable) return response;
      cancel(response);
    } catch (error) {
      // A browser reports a network error each time if it refuses a compressed range, or a preflight fails.
      const failsAgain = error instanceof Outage && error.cause && client.outage?.cause;
      if (!(failsAgain && 'origin' in globalThis)) throw error;
    }
    return undefined;
  }

  async #getWhole(): Promise<Response> {
    const response = await this.#client.get();
    const range = rangeOf(response);
    if (isWhole(response) || range?.start === 0) return response;
    cancel(response);
    throw this.#error('came with another range than was asked for');
  }

  /** Starts a transfer that leads to `offset`. */
  async #request(offset: number): Promise<Transfer> {
    const first = this.response;
    const continues = offset === endOf(this.#latest);
    this.#rangeBytes = continues ? Math.min(2 * this.#rangeBytes, LONGEST_RANGE) : FIRST_RANGE;
    const isValidated = hasValidator(first) && lengthOf(first) !== undefined;
    const start = continues && !isValidated ? Math.max(offset - OVERLAP, this.#latest.start) : offset;
    const end = Math.min(this.sequential ? Infinity : offset + this.#rangeBytes, this.#length ?? Infinity);
    let response =
      this.#asksForRanges && (await this.#client.get(`bytes=${start}-${end < Infinity ? end - 1 : ''}`));
    if (!response || !(isWhole(response) || rangeOf(response))) {
      if (response) cancel(response);
      response = await this.#getWhole();
    }
    const range = rangeOf(response);
    const length = lengthOf(response);
    let error: CodecError | undefined;
    if (range && (range.start > start || range.end <= Math.min(offset, range.total - 1)))
      error = this.#error('came with another range than was asked for');
    else if (length !== undefined && this.#length !== undefined && length !== this.#length)
      error = this.#error('changed its size while it was being read');
    else if (areOtherVersions(first, response)) error = this.#changed();
    // A silent live stream would look the same from its start, and be waited for as long as it had played.
    else if (!range && offset > LONGEST_RANGE && this.#mayBeLive && this.#client.outage)
      error = this.#changed();
    if (!error) return this.#use(response);
    cancel(response);
    throw error;
  }

  #use(response: Response): Transfer {
    const range = rangeOf(response);
    const reader = (response.body ?? new Blob().stream()).getReader();
    this.#client.stayWith(response);
    this.#length ??= lengthOf(response);
    this.#transfer = { response, reader, position: range?.start ?? 0, end: range?.end };
    return this.#transfer;
  }

  /** Takes the next bytes of a transfer, and keeps them if they reach `offset`. */
  async #receive(transfer: Transfer, offset: number): Promise<void> {
    const { value: bytes } = await this.#client.watch(transfer.reader.read());
    const start = transfer.position;
    if (!bytes) return this.#finish(transfer);
    const piece = { start, bytes };
    if (differ(piece, this.#head) || differ(piece, this.#latest)) throw this.#changed();
    transfer.position = endOf(piece);
    const known = endOf(this.#head);
    if (start <= known && known < FIRST_RANGE)
      this.#head = {
        start: 0,
        bytes: concat([this.#head.bytes, bytes.subarray(known - start, FIRST_RANGE)]),
      };
    if (transfer.position <= offset) return;
    this.#latest = piece;
    this.#client.countProgress(transfer.position - offset);
  }

  #finish({ response, position, end }: Transfer): void {
    this.#transfer = undefined;
    if (position < (end ?? this.#length ?? endOf(this.#latest))) {
      const message = `The server stopped sending ${this.#client.name} at byte ${position}.`;
      // A chunked body marks its end, so the server meant to stop there.
      throw response.headers.has('transfer-encoding') ? new CodecError('io', message) : new Outage(message);
    }
    if (end === undefined) this.#length = position;
  }

  #hangUp(): void {
    this.#transfer?.reader.cancel().catch(() => {});
    this.#transfer = undefined;
  }

  get #mayBeLive(): boolean {
    return this.sequential && !this.response.headers.has('content-length') && !hasValidator(this.response);
  }

  /** A live stream has other bytes each time, so its real trouble is that the connection broke. */
  #changed(): CodecError {
    const broken = this.#mayBeLive && this.#client.outage;
    return broken
      ? new CodecError('io', broken.message, { cause: broken.cause })
      : this.#error('changed while it was being read');
  }

  #error(problem: string): CodecError {
    return new CodecError('io', `${this.#client.name} ${problem}.`);
  }
}

/** Waits for the first response. */
export async function openUrl(url: URL, options: UrlOptions = {}): Promise<UrlSource> {
  const client = new HttpClient(url, options);
  const source = new UrlSource(client);
  for (;;) {
    try {
      await source.open(options.whole);
      return source;
    } catch (error) {
      await client.backOff(error).catch((last) => {
        source.close();
        throw last;
      });
    }
  }
}
