// The control port: a command on each line, answered by some lines and then "OK" or "ERROR reason".

import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { CodecError, messageOf } from '../../bindings/error.js';
import { oneLine } from '../core/text.js';
import { ioError } from '../node/io-error.js';

/** The commands, as a station has them. */
interface Station {
  request(location: string, name?: string): void;
  skip(): void;
  list(name?: string): { name: string; location: string }[];
  reload(name?: string): Promise<void>;
}

const MAX_LINE_LENGTH = 16_384;
const HELP = [
  'request LOCATION',
  'skip',
  'list',
  'reload',
  'quit',
  'NAME.request, NAME.list and NAME.reload pick a source by its name.',
];

async function obey(station: Station, line: string): Promise<string[]> {
  const [, name, command, argument] = /^(?:([\w-]+)\.)?(\S*)\s*(.*)$/s.exec(line) as string[];
  switch (command.toLowerCase()) {
    case 'request':
      station.request(argument, name);
      return [];
    case 'skip':
      station.skip();
      return [];
    case 'list':
      return station.list(name).map((track) => `${track.name}: ${track.location}`);
    case 'reload':
      await station.reload(name);
      return [];
    case 'help':
      return HELP;
    default:
      throw new CodecError('invalid-argument', 'There is no such command. Try help.');
  }
}

async function converse(station: Station, socket: Socket): Promise<void> {
  let rest = '';
  for await (const text of socket.setEncoding('utf8').iterator({ destroyOnReturn: false })) {
    const lines = (rest + text).split('\n');
    rest = lines.pop() as string;
    for (const line of lines.map((each) => each.trim()).filter(Boolean)) {
      // A web page can make a browser send a request here, with commands in its body.
      if (/^quit$|^\w+ \S+ HTTP\/|^host:/i.test(line) || line.length > MAX_LINE_LENGTH) return;
      const answer = await obey(station, line).then(
        (said) => [...said, 'OK'],
        (error) => [`ERROR ${messageOf(error)}`],
      );
      await new Promise((resolve) => socket.write(`${answer.map(oneLine).join('\n')}\n`, resolve));
    }
    if (rest.length > MAX_LINE_LENGTH) return;
  }
}

/** Listens on loopback only. Port 0 takes any free one. */
export async function openControl(station: Station, port: number): Promise<{ port: number; close(): void }> {
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket.on('error', () => {}));
    void converse(station, socket)
      .catch(() => {})
      .finally(() => sockets.delete(socket.destroy()));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((cause) => {
    throw ioError(`listen on port ${port}`, cause);
  });
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
