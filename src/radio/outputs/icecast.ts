import { once } from 'node:events';
import type { Socket } from 'node:net';
import { checkBoolean } from '../../../bindings/checks.js';
import { CodecError, messageOf, wrongArgument } from '../../../bindings/error.js';
import { checkOptions } from '../../../bindings/options.js';
import { oneLine } from '../../core/text.js';
import { OggPageReader } from '../../formats/ogg/page.js';
import { nameOf } from '../../io/sources/url.js';
import type { Tags } from '../../metadata/tags.js';
import type { Context, Source } from '../context.js';
import { type EncodingOptions, FFMPEG_FORMATS, toEncoding } from './encoding.js';
import { connectSource, Refusal } from './icecast-connection.js';
import { isLatin1, type MountStatus, misread, readStatus, sendTitle } from './icecast-text.js';
import { describeOutput, type Output, type OutputOptions, type Receiver, titleOf } from './output.js';

export interface IcecastOptions extends EncodingOptions, OutputOptions {
  /** By default that of the URL, or else 'source'. */
  readonly user?: string;
  /** By default that of the URL, or else the variable TIMBREL_ICECAST_PASSWORD. */
  readonly password?: string;
  /** What the server tells about the station. */
  readonly name?: string;
  readonly description?: string;
  readonly genre?: string;
  readonly website?: string;
  /** Lets the server list the station in directories. Off by default. */
  readonly listed?: boolean;
  /** For the format 'ffmpeg'. */
  readonly mimeType?: string;
}

const MIME_TYPES: Readonly<Record<string, string>> = {
  opus: 'audio/ogg',
  vorbis: 'audio/ogg',
  mp3: 'audio/mpeg',
  aac: 'audio/aac',
  mpegts: 'video/mp2t',
};
/** What may wait for the server, beyond the system's own buffer. */
const MAX_BACKLOG_BYTES = 2 ** 19;
const [FIRST_RETRY_MS, LONGEST_RETRY_MS, FAREWELL_MS] = [500, 8000, 2000];
/** The waits until Icecast takes a title, and then until it shows it. */
const [TITLE_MS, STATUS_MS] = [300, 1000];
const STATUS_FIELDS: Readonly<Record<string, keyof MountStatus>> = {
  'Ice-Name': 'server_name',
  'Ice-Description': 'server_description',
  'Ice-Genre': 'genre',
  'Ice-Url': 'server_url',
};

/** Never waits for the server. What is made while there is no connection is lost, as on the air. */
class IcecastClient implements Receiver {
  readonly #url: URL;
  readonly #headers: Readonly<Record<string, string | undefined>>;
  readonly #context: Context;
  readonly #isOgg: boolean;
  readonly #stopper = new AbortController();
  #socket: Socket | undefined;
  #timer: NodeJS.Timeout | undefined;
  #retryMs = FIRST_RETRY_MS;
  #complaint = '';
  /** The header pages of the current link, which a new connection needs first. */
  #start: Uint8Array[] = [];
  #title = '';
  /** Whether the mount is taken to be in Latin-1, and whether the server has shown that it is. */
  #isLatin1: boolean;
  #isSettled = false;

  constructor(url: URL, headers: Record<string, string | undefined>, context: Context, isOgg: boolean) {
    this.#url = url;
    this.#headers = headers;
    this.#context = context;
    this.#isOgg = isOgg;
    this.#isLatin1 = !/ogg|webm|matroska/i.test(headers['Content-Type'] as string);
  }

  /** At the start, a wrong password is an error. All else is tried again. */
  async connect(isFirst = false): Promise<void> {
    let socket: Socket;
    try {
      const signal = isFirst ? this.#context.run.stopper.signal : this.#stopper.signal;
      const encodingOf = (line: string) => (this.#isLatin1 && isLatin1(line) ? 'latin1' : 'utf8');
      socket = await connectSource(this.#url, this.#headers, encodingOf, signal);
    } catch (error) {
      if (isFirst && error instanceof Refusal && error.status === 401)
        throw new CodecError('io', `${nameOf(this.#url)}: ${error.message}`);
      return this.#retry(messageOf(error));
    }
    [this.#socket, this.#retryMs, this.#complaint] = [socket, FIRST_RETRY_MS, ''];
    this.#context.log('info', `Connected to ${nameOf(this.#url)}.`);
    socket.once('close', () => {
      this.#socket = undefined;
      this.#retry(socket.errored instanceof CodecError ? socket.errored.message : 'The connection was lost.');
    });
    for (const page of this.#start) socket.write(page);
    this.#sendTitle();
  }

  /** Ogg comes in whole pages. */
  write(bytes: Uint8Array): void {
    for (const { first, granule, offset, end } of this.#isOgg ? new OggPageReader().push(bytes) : []) {
      if (first) this.#start = [];
      if (granule <= 0n) this.#start.push(bytes.slice(offset, end));
    }
    if ((this.#socket?.writableLength ?? 0) > MAX_BACKLOG_BYTES)
      this.#socket?.destroy(new CodecError('io', 'The server is too slow.'));
    else this.#socket?.write(bytes);
  }

  onTrack(tags: Tags): void {
    this.#title = oneLine(titleOf(tags));
    this.#sendTitle();
  }

  async commit(): Promise<void> {
    const socket = this.#socket;
    this.#stopper.abort();
    clearTimeout(this.#timer);
    if (socket)
      await once(socket.end(), 'close', { signal: AbortSignal.timeout(FAREWELL_MS) }).catch(() => {});
    await this.discard();
  }

  async discard(): Promise<void> {
    this.#stopper.abort();
    clearTimeout(this.#timer);
    this.#socket?.destroy();
  }

  #retry(complaint: string): void {
    if (this.#stopper.signal.aborted) return;
    if (complaint !== this.#complaint)
      this.#context.log('warning', `${nameOf(this.#url)} is off, and is tried again. ${complaint}`);
    this.#complaint = complaint;
    this.#timer = setTimeout(() => void this.connect(), this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
  }

  /** Icecast takes a title once the stream flows. */
  #sendTitle(): void {
    if (this.#isOgg || !this.#socket) return;
    const { signal } = this.#stopper;
    const send = async () => {
      if (signal.aborted) return;
      const title = this.#title;
      try {
        await sendTitle(this.#url, this.#headers.Authorization as string, title, this.#isLatin1);
      } catch (error) {
        this.#context.log('info', `${nameOf(this.#url)} did not take a title. ${messageOf(error)}`);
      }
      if (this.#isLatin1 && !this.#isSettled)
        setTimeout(() => void this.#checkCharset(title), STATUS_MS).unref();
    };
    setTimeout(() => void send(), TITLE_MS).unref();
  }

  /** Learns from what the server shows whether the mount is in Latin-1, and sends the text again if it is not. */
  async #checkCharset(title: string): Promise<void> {
    const texts = Object.entries(STATUS_FIELDS).map(([header, field]) => ({
      field,
      text: oneLine(this.#headers[header] ?? ''),
    }));
    const special = texts.filter(({ text }) => /\P{ASCII}/u.test(text));
    if (!isLatin1(title)) special.push({ field: 'title', text: title });
    const status = special.length > 0 && !this.#stopper.signal.aborted && (await readStatus(this.#url));
    if (!status || !this.#isLatin1 || this.#isSettled || this.#stopper.signal.aborted) return;
    const wasSentAsLatin1 = special.filter(({ text }) => isLatin1(text));
    const garbled = special.find(({ field, text }) => status[field] === misread(text));
    if (garbled) {
      this.#isSettled = true;
      this.#context.log(
        'warning',
        `${nameOf(this.#url)} is in Latin-1, so players show "${garbled.text}", but the server's status page cannot. ` +
          "Give the mount <charset>UTF-8</charset> in Icecast's configuration.",
      );
    } else if (
      special.some(({ field, text }) =>
        isLatin1(text) ? status[field] !== text : !isLatin1(`${status[field]}`),
      )
    ) {
      this.#isLatin1 = false;
      if (wasSentAsLatin1.length === 0) this.#sendTitle();
      else
        this.#socket?.destroy(
          new CodecError('io', 'The mount is not in Latin-1, so its name is sent as UTF-8.'),
        );
    }
  }
}

/** The URL is that of the mount, such as http://localhost:8000/live.opus. */
export function toIcecast(source: Source, url: string | URL, options: IcecastOptions = {}): Output {
  checkOptions(options, [
    'format',
    'bitrate',
    'password',
    'name',
    'description',
    'website',
    'listed',
    'fallible',
  ]);
  const {
    user,
    password,
    name,
    description,
    genre,
    website,
    listed = false,
    mimeType,
    fallible,
    ...coding
  } = options;
  for (const [key, text] of Object.entries({ user, password, name, description, genre, website, mimeType }))
    if (text !== undefined && typeof text !== 'string')
      throw new CodecError('invalid-argument', `${key} must be a string.`);
  // The address is in no message, as a password that breaks it would show.
  const text = `${url}`.replace(/^icecast:/i, 'http:');
  const address = URL.canParse(text) ? new URL(text) : undefined;
  if (
    !address ||
    !/^https?:$/.test(address.protocol) ||
    address.pathname === '/' ||
    address.hash ||
    /@/.test(address.pathname + address.search)
  )
    throw new CodecError(
      'invalid-argument',
      'The address of Icecast must be like http://source:PASSWORD@host:8000/live.opus, with signs in the password escaped.',
    );
  const secret = password ?? (address.password || process.env.TIMBREL_ICECAST_PASSWORD);
  if (!secret)
    throw new CodecError(
      'invalid-argument',
      'Icecast needs a password: in the URL, or in the variable TIMBREL_ICECAST_PASSWORD.',
    );
  const unescaped = (part: string) => Buffer.from(unescape(part), 'latin1');
  const login = Buffer.concat([
    user === undefined ? unescaped(address.username || 'source') : Buffer.from(user),
    Buffer.from(':'),
    password === undefined && address.password ? unescaped(secret) : Buffer.from(secret),
  ]);
  [address.username, address.password] = ['', ''];
  const usual =
    ({ mp3: 'mp3', aac: 'aac', ogg: 'vorbis' } as const)[
      /\.(mp3|aac|ogg)$/i.exec(address.pathname)?.[1].toLowerCase() ?? ''
    ] ?? 'opus';
  const encoding = toEncoding(coding, usual, ['opus', 'vorbis', ...FFMPEG_FORMATS]);
  const type = mimeType ?? MIME_TYPES[encoding.format];
  if (!type) throw wrongArgument('mimeType', "that of ffmpeg's format, such as 'audio/webm'", mimeType);
  const headers = {
    Authorization: `Basic ${login.toString('base64')}`,
    'User-Agent': 'Timbrel',
    'Content-Type': type,
    'Ice-Public': checkBoolean('listed', listed) ? '1' : '0',
    'Ice-Name': name,
    'Ice-Description': description,
    'Ice-Genre': genre,
    'Ice-Url': website,
    'Ice-Bitrate': coding.bitrate === undefined ? undefined : `${Math.round(coding.bitrate / 1000)}`,
  };
  return {
    ...describeOutput(source, nameOf(address), { fallible }, encoding),
    async open(context) {
      if (!context.setting.realTime)
        throw new CodecError('invalid-argument', 'Icecast needs a station in real time.');
      const client = new IcecastClient(address, headers, context, /^(opus|vorbis)$/.test(encoding.format));
      await client.connect(true);
      return client;
    },
  };
}
