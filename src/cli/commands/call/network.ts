// The one UDP socket, and addresses.

import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIP, isIPv4 } from 'node:net';
import { ioError } from '../../../node/io-error.js';
import { UsageError } from '../../arguments.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function nameOf({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function isLoopback({ host }: Address): boolean {
  return host.startsWith('127.') || host === '::1';
}

/** HOST, HOST:PORT, an IPv6 address, or that in brackets with a port. */
export function parseAddress(text: string, usualPort: number): Address {
  const [, inside, plain, port = usualPort] =
    /^(?:\[([^\]]+)]|([^\s:[\]]+))(?::(\d{1,5}))?$/.exec(isIP(text) === 6 ? `[${text}]` : text) ?? [];
  if ((inside ?? plain) && Number(port) >= 1 && Number(port) <= 65535)
    return { host: inside ?? plain, port: Number(port) };
  throw new UsageError(`An address is HOST or HOST:PORT, not "${text}".`);
}

async function bound(type: 'udp4' | 'udp6', port: number, address: string | undefined): Promise<Socket> {
  const socket = createSocket(type);
  try {
    await once(socket.bind(port, address), 'listening');
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}

export class Network {
  onDatagram: (bytes: Buffer, from: Address) => void = () => {};
  readonly port: number;
  readonly #socket: Socket;
  readonly #isIPv6: boolean;
  #sending = 0;
  #closed = false;

  private constructor(socket: Socket) {
    this.#socket = socket;
    this.#isIPv6 = socket.address().family === 'IPv6';
    this.port = socket.address().port;
    // A datagram that cannot be sent is one that was lost.
    socket.on('error', () => {});
    socket.on('message', (bytes, { address, port }) =>
      this.onDatagram(bytes, { host: address.replace(/^::ffff:(?=\d+\.)/, ''), port }),
    );
  }

  /** Without an address, it listens on all, in both families where the system has IPv6. */
  static async open(port: number, address?: string): Promise<Network> {
    try {
      if (address !== undefined)
        return new Network(await bound(isIP(address) === 6 ? 'udp6' : 'udp4', port, address));
      const withoutIPv6 = (error: NodeJS.ErrnoException) =>
        error.code === 'EADDRINUSE' ? Promise.reject(error) : bound('udp4', port, undefined);
      return new Network(await bound('udp6', port, undefined).catch(withoutIPv6));
    } catch (cause) {
      throw ioError(`listen on UDP port ${port}`, cause);
    }
  }

  /** IPv4 is preferred, as more members can reach it. */
  async resolve({ host, port }: Address): Promise<Address> {
    const found = await lookup(host, { all: true, family: this.#isIPv6 ? 0 : 4 }).catch((cause) =>
      Promise.reject(ioError(`find ${host}`, cause)),
    );
    return { host: (found.find(({ family }) => family === 4) ?? found[0]).address, port };
  }

  send(bytes: Uint8Array, { host, port }: Address): void {
    if (this.#closed || port === 0) return;
    this.#sending++;
    this.#socket.send(bytes, port, this.#isIPv6 && isIPv4(host) ? `::ffff:${host}` : host, () => {
      if (--this.#sending === 0 && this.#closed) this.#socket.close();
    });
  }

  /** What has been sent still goes out. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.onDatagram = () => {};
    if (this.#sending === 0) this.#socket.close();
  }
}
