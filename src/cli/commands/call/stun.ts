// Asks a server for the address that the world sees (RFC 8489).

import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { type Address, type Network, nameOf } from './network.js';

export const STUN_PORT = 3478;
const [REQUEST, SUCCESS, XOR_MAPPED_ADDRESS] = [0x0001, 0x0101, 0x0020];
const HEADER_BYTES = 20;
const TRIES = 4;

export function addressIn(response: Buffer): Address | undefined {
  for (
    let at = HEADER_BYTES;
    at + 4 <= response.length;
    at += 4 + 4 * Math.ceil(response.readUInt16BE(at + 2) / 4)
  ) {
    const value = response.subarray(at + 4, at + 4 + response.readUInt16BE(at + 2));
    if (response.readUInt16BE(at) !== XOR_MAPPED_ADDRESS || (value.length !== 8 && value.length !== 20))
      continue;
    const host = Buffer.from(value.subarray(4).map((byte, i) => byte ^ response[4 + i]));
    return {
      host: host.length === 4 ? host.join('.') : host.toString('hex').replace(/....(?!$)/g, '$&:'),
      port: value.readUInt16BE(2) ^ response.readUInt16BE(4),
    };
  }
  return undefined;
}

export class StunClient {
  readonly #request = Buffer.concat([Buffer.of(0, REQUEST, 0, 0, 0x21, 0x12, 0xa4, 0x42), randomBytes(12)]);
  #answer: Address | undefined;

  /** Returns whether the datagram was the answer. */
  hear(bytes: Buffer): boolean {
    const isAnswer =
      bytes.length >= HEADER_BYTES &&
      bytes.readUInt16BE(0) === SUCCESS &&
      bytes.subarray(4, HEADER_BYTES).equals(this.#request.subarray(4));
    if (isAnswer) this.#answer ??= addressIn(bytes);
    return isAnswer;
  }

  async ask(network: Network, server: Address): Promise<Address> {
    const address = await network.resolve(server);
    for (let tries = 0; tries < TRIES && !this.#answer; tries++) {
      network.send(this.#request, address);
      await setTimeout(250 * 2 ** tries, undefined, { ref: false });
    }
    if (!this.#answer) throw new Error(`The STUN server ${nameOf(server)} does not answer.`);
    return this.#answer;
  }
}
