// One connection of a source client to Icecast.

import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { CodecError } from '../../../bindings/error.js';
import { oneLine } from '../../core/text.js';
import { ioError } from '../../node/io-error.js';

const ANSWER_MS = 10_000;
const MAX_ANSWER_BYTES = 8192;

const REFUSALS: Readonly<Record<string, string>> = {
  401: 'The user or the password is wrong.',
  403: 'The mount is in use, or the server is full.',
};

export class Refusal extends CodecError {
  readonly status: number;

  constructor(status: string | undefined) {
    super(
      'io',
      status
        ? (REFUSALS[status] ?? `The server answered with status ${status}.`)
        : 'The server is no Icecast.',
    );
    this.status = Number(status);
  }
}

/** Icecast takes a request whose body has no length and no chunks, which Node's own client cannot send. */
export async function connectSource(
  url: URL,
  headers: Readonly<Record<string, string | undefined>>,
  encodingOf: (line: string) => BufferEncoding,
  signal: AbortSignal,
): Promise<Socket> {
  const host = url.hostname.replace(/^\[|]$/g, '');
  const socket =
    url.protocol === 'https:'
      ? connectTls({ host, port: Number(url.port || 443), servername: isIP(host) ? undefined : host })
      : connect(Number(url.port || 80), host);
  const giveUp = () => socket.destroy(new Error('it did not answer'));
  const timer = setTimeout(giveUp, ANSWER_MS);
  signal.addEventListener('abort', giveUp);
  socket.on('error', () => {});
  const lines = Object.entries({ Host: url.host, ...headers }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}: ${oneLine(value)}`,
  );
  const request = [`PUT ${url.pathname} HTTP/1.1`, ...lines, ''];
  socket.write(Buffer.concat(request.map((line) => Buffer.from(`${line}\r\n`, encodingOf(line)))));
  let answer = '';
  try {
    await new Promise<void>((resolve, reject) => {
      socket.on('data', (bytes) => {
        if (answer.length < MAX_ANSWER_BYTES) answer += bytes.toString('latin1');
        if (answer.includes('\n') || answer.length >= MAX_ANSWER_BYTES) resolve();
      });
      once(socket, 'close').then(() => reject(new Error('it hung up')), reject);
    });
    const status = /^HTTP\/1\.\d (\d{3})/.exec(answer)?.[1];
    if (status !== '200' && status !== '100') throw new Refusal(status);
    return socket;
  } catch (cause) {
    socket.destroy();
    throw ioError('reach the server', cause);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', giveUp);
  }
}
