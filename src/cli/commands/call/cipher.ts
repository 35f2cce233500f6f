// Protects the datagrams of a link, once its handshake is over.

import { createCipheriv, createDecipheriv, timingSafeEqual } from 'node:crypto';

export const TAG_BYTES = 16;
export const KEY_BYTES = 32;

/** `header` ends in the datagram's counter, which never repeats in one direction. */
export interface Cipher {
  /** For people to compare, at both ends. */
  readonly fingerprint: string | undefined;
  seal(header: Buffer, message: Uint8Array): Buffer;
  open(header: Buffer, sealed: Buffer): Buffer | undefined;
}

const AEAD = 'chacha20-poly1305';

/** The last twelve bytes of the header are the nonce. */
export function secretCipher(sendKey: Buffer, receiveKey: Buffer, fingerprint: string): Cipher {
  return {
    fingerprint,
    seal(header, message) {
      const cipher = createCipheriv(AEAD, sendKey, header.subarray(-12), { authTagLength: TAG_BYTES });
      cipher.setAAD(header, { plaintextLength: message.length });
      return Buffer.concat([header, cipher.update(message), cipher.final(), cipher.getAuthTag()]);
    },
    open(header, sealed) {
      const decipher = createDecipheriv(AEAD, receiveKey, header.subarray(-12), { authTagLength: TAG_BYTES });
      decipher
        .setAAD(header, { plaintextLength: sealed.length - TAG_BYTES })
        .setAuthTag(sealed.subarray(-TAG_BYTES));
      try {
        return Buffer.concat([decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final()]);
      } catch {
        return undefined;
      }
    },
  };
}

/** The token only shows that the sender has seen the link's traffic. */
export function clearCipher(token: Buffer): Cipher {
  return {
    fingerprint: undefined,
    seal: (header, message) => Buffer.concat([header, message, token]),
    open: (_, sealed) =>
      timingSafeEqual(sealed.subarray(-TAG_BYTES), token) ? sealed.subarray(0, -TAG_BYTES) : undefined,
  };
}

const WINDOW = 256;

/** Lets each counter through once, and none that is far behind the highest. */
export class ReplayWindow {
  readonly #seen = new Float64Array(WINDOW).fill(-1);
  #highest = 0;

  isNew(counter: number): boolean {
    return counter > this.#highest - WINDOW && this.#seen[counter % WINDOW] < counter;
  }

  add(counter: number): void {
    this.#seen[counter % WINDOW] = counter;
    this.#highest = Math.max(this.#highest, counter);
  }
}
