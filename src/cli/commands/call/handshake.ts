// Agrees on the keys of a link. That is left to Node's TLS 1.3, with X25519 and an external pre-shared key, whose
// bytes are carried in datagrams. The keys are then exported (RFC 8446, section 7.5), as DTLS-SRTP does.

import { randomBytes, scryptSync } from 'node:crypto';
import { Duplex } from 'node:stream';
import { connect, createServer, type Server, type TLSSocket } from 'node:tls';
import { type Cipher, clearCipher, KEY_BYTES, secretCipher, TAG_BYTES } from './cipher.js';

export const MODES = ['clear', 'secure', 'psk'] as const;
export type Mode = (typeof MODES)[number];

/** Each side's output only grows, so sending all of it again mends any loss. */
export interface Handshake {
  output: Buffer;
  cipher?: Cipher;
  /** Takes all that the other side has said so far. */
  hear(input: Buffer): void;
  end(): void;
}

const PROTOCOL = 'timbrel call 1';
const TLS_OPTIONS = {
  minVersion: 'TLSv1.3',
  ciphers: 'TLS_CHACHA20_POLY1305_SHA256',
  ecdhCurve: 'X25519',
} as const;

function clearHandshake(isCaller: boolean, onChange: () => void): Handshake {
  // The caller starts with as many bytes as it is answered with, and then echoes the answer.
  const own = isCaller ? Buffer.alloc(TAG_BYTES) : randomBytes(TAG_BYTES);
  const handshake: Handshake = {
    output: own,
    hear(input) {
      if (
        handshake.cipher ||
        !(isCaller ? input.length === TAG_BYTES : input.subarray(TAG_BYTES).equals(own))
      )
        return;
      if (isCaller) handshake.output = Buffer.concat([own, input]);
      handshake.cipher = clearCipher(isCaller ? Buffer.from(input) : own);
      onChange();
    },
    end() {},
  };
  return handshake;
}

function cipherOf(socket: TLSSocket, isCaller: boolean): Cipher {
  const keys = socket.exportKeyingMaterial(2 * KEY_BYTES + 12, `EXPORTER ${PROTOCOL}`, Buffer.alloc(0));
  const [fromCaller, toCaller] = [keys.subarray(0, KEY_BYTES), keys.subarray(KEY_BYTES, 2 * KEY_BYTES)];
  const fingerprint = keys.toString('hex', 2 * KEY_BYTES).replace(/....(?!$)/g, '$& ');
  return isCaller
    ? secretCipher(fromCaller, toCaller, fingerprint)
    : secretCipher(toCaller, fromCaller, fingerprint);
}

export class Security {
  readonly mode: Mode;
  readonly #key: Buffer;

  /** Without a secret the key is a public one, which leaves an anonymous Diffie-Hellman exchange. */
  constructor(mode: Mode, secret = '') {
    this.mode = mode;
    this.#key =
      mode === 'psk'
        ? scryptSync(secret.normalize(), PROTOCOL, KEY_BYTES, { N: 2 ** 14 })
        : Buffer.alloc(KEY_BYTES);
  }

  /** `onChange` is called when there is more output, or the cipher. */
  start(isCaller: boolean, onChange: () => void): Handshake {
    if (this.mode === 'clear') return clearHandshake(isCaller, onChange);
    let heard = 0;
    const wire = new Duplex({
      read() {},
      write(bytes: Buffer, _encoding, done) {
        handshake.output = Buffer.concat([handshake.output, bytes]);
        onChange();
        done();
      },
    });
    const handshake: Handshake = {
      output: Buffer.alloc(0),
      hear(input) {
        if (input.length > heard && !handshake.cipher && !wire.destroyed)
          wire.push(Buffer.from(input.subarray(heard)));
        heard = Math.max(heard, input.length);
      },
      end: () => void wire.destroy(),
    };
    const onSecure = (socket: TLSSocket) => {
      // A server may pass over the key and show a certificate, which proves nothing here.
      if (socket.isSessionReused()) handshake.cipher = cipherOf(socket, isCaller);
      onChange();
    };
    if (isCaller) this.#connect(wire, onSecure);
    else this.#server(onSecure).emit('connection', wire);
    return handshake;
  }

  #connect(wire: Duplex, onSecure: (socket: TLSSocket) => void): void {
    const socket: TLSSocket = connect({
      ...TLS_OPTIONS,
      socket: wire,
      ca: [],
      pskCallback: () => ({ psk: this.#key, identity: PROTOCOL }),
      checkServerIdentity: () => undefined,
    });
    socket.on('secureConnect', () => onSecure(socket)).on('error', () => {});
  }

  #server(onSecure: (socket: TLSSocket) => void): Server {
    const server = createServer({
      ...TLS_OPTIONS,
      ca: [],
      pskCallback: (_, identity) => (identity === PROTOCOL ? this.#key : null),
    });
    return server.on('secureConnection', (socket) => onSecure(socket.on('error', () => {})));
  }
}
