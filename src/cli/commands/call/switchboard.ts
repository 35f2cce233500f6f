// Makes links, and hands each datagram to its link. All that cannot be placed or proven is dropped.

import { randomBytes } from 'node:crypto';
import { type Cipher, ReplayWindow, TAG_BYTES } from './cipher.js';
import { type Handshake, MODES, type Security } from './handshake.js';
import { type Address, type Network, nameOf } from './network.js';

/** A datagram starts with its type and the link's id. The mode follows in a handshake, and a counter in data. */
const [CALLING, ANSWERING, DATA] = [0xc1, 0xc2, 0xc3];
const ID_END = 9;
const COUNTER_BYTES = 6;
const DATA_START = ID_END + COUNTER_BYTES;
export const MAX_DATAGRAM_BYTES = 1400;

/** A handshake is sent again at every tick, and is given up for a new one after this time. */
const HANDSHAKE_MS = 2000;
/** What strangers can make us hold and compute. */
const MAX_ANSWERS = 64;
const MAX_ANSWERS_TO_ONE = 4;

export class Link {
  readonly id: string;
  readonly address: Address;
  readonly cipher: Cipher;
  readonly madeAt: number = performance.now();
  heardAt: number = this.madeAt;
  onMessage: (message: Buffer) => void = () => {};
  readonly #network: Network;
  readonly #header: Buffer;
  readonly #window = new ReplayWindow();
  #counter = 0;

  constructor(network: Network, id: string, address: Address, cipher: Cipher) {
    this.#network = network;
    this.id = id;
    this.address = address;
    this.cipher = cipher;
    this.#header = Buffer.concat([Buffer.of(DATA), Buffer.from(id, 'hex'), Buffer.alloc(COUNTER_BYTES)]);
  }

  send(message: Uint8Array): void {
    this.#header.writeUIntBE(this.#counter++, ID_END, COUNTER_BYTES);
    this.#network.send(this.cipher.seal(this.#header, message), this.address);
  }

  /** Gives nothing for a datagram that is forged, altered or replayed. */
  open(datagram: Buffer): Buffer | undefined {
    if (datagram.length <= DATA_START + TAG_BYTES) return undefined;
    const counter = datagram.readUIntBE(ID_END, COUNTER_BYTES);
    const message = this.#window.isNew(counter)
      ? this.cipher.open(datagram.subarray(0, DATA_START), datagram.subarray(DATA_START))
      : undefined;
    if (!message) return undefined;
    this.#window.add(counter);
    this.heardAt = performance.now();
    return message;
  }
}

interface Attempt {
  readonly address: Address;
  readonly handshake: Handshake;
  readonly startedAt: number;
  /** A caller's link counts once the other side has used it. */
  link?: Link;
  dial?: Dial;
}

export interface Dial {
  readonly address: Address;
  readonly until: number;
  done(outcome: Link | 'no answer' | 'self'): void;
}

export class Switchboard {
  security: Security;
  onCall: (link: Link) => void = () => {};
  /** The datagrams that were dropped. */
  dropped = 0;
  readonly #network: Network;
  readonly #links = new Map<string, Link>();
  readonly #calls = new Map<string, Attempt>();
  readonly #answers = new Map<string, Attempt>();

  constructor(network: Network, security: Security) {
    this.#network = network;
    this.security = security;
  }

  get dials(): Dial[] {
    return Array.from(this.#calls.values(), ({ dial }) => dial as Dial);
  }

  dial(dial: Dial): void {
    const id = randomBytes(ID_END - 1).toString('hex');
    const handshake = this.security.start(true, () =>
      queueMicrotask(() => this.#speak(CALLING, id, attempt)),
    );
    const attempt: Attempt = { address: dial.address, handshake, startedAt: performance.now(), dial };
    this.#calls.set(id, attempt);
    this.#speak(CALLING, id, attempt);
  }

  drop(link: Link): void {
    this.#links.delete(link.id);
  }

  /** Ends all handshakes. No dial is told. */
  cancel(): void {
    for (const attempts of [this.#calls, this.#answers])
      for (const id of attempts.keys()) this.#end(attempts, id);
  }

  tick(now: number): void {
    for (const [id, { startedAt }] of this.#answers)
      if (now - startedAt > HANDSHAKE_MS) this.#end(this.#answers, id);
    for (const [id, attempt] of [...this.#calls]) {
      const dial = attempt.dial as Dial;
      if (now - attempt.startedAt < HANDSHAKE_MS) {
        this.#speak(CALLING, id, attempt);
        continue;
      }
      this.#end(this.#calls, id);
      if (now < dial.until) this.dial(dial);
      else dial.done('no answer');
    }
  }

  hear(datagram: Buffer, from: Address): void {
    const fits = datagram.length > ID_END && datagram.length <= MAX_DATAGRAM_BYTES;
    const id = fits ? datagram.toString('hex', 1, ID_END) : '';
    if (
      !fits ||
      !(datagram[0] === DATA ? this.#hearData(id, datagram) : this.#hearHandshake(id, datagram, from))
    )
      this.dropped++;
  }

  #hearData(id: string, datagram: Buffer): boolean {
    const call = this.#calls.get(id);
    if (call?.handshake.cipher)
      call.link ??= new Link(this.#network, id, call.address, call.handshake.cipher);
    const link = this.#links.get(id) ?? call?.link;
    const message = link?.open(datagram);
    if (!link || !message) return false;
    if (call) {
      this.#end(this.#calls, id);
      this.#links.set(id, link);
      call.dial?.done(link);
    }
    link.onMessage(message);
    return true;
  }

  #hearHandshake(id: string, datagram: Buffer, from: Address): boolean {
    if (MODES[datagram[ID_END]] !== this.security.mode || this.#links.has(id)) return false;
    const isCall = datagram[0] === CALLING;
    const own = isCall && this.#calls.get(id);
    if (own) {
      this.#end(this.#calls, id);
      own.dial?.done('self');
      return true;
    }
    const attempt = isCall
      ? (this.#answers.get(id) ?? this.#answer(id, from))
      : datagram[0] === ANSWERING && this.#calls.get(id);
    if (!attempt || (isCall && nameOf(attempt.address) !== nameOf(from))) return false;
    attempt.handshake.hear(datagram.subarray(ID_END + 1));
    // No answer is longer than what asked for it, so a forged sender gains nothing.
    if (isCall && attempt.handshake.output.length < datagram.length - ID_END)
      this.#speak(ANSWERING, id, attempt);
    return true;
  }

  #answer(id: string, address: Address): Attempt | undefined {
    if (this.#answers.size >= MAX_ANSWERS) return undefined;
    const same = [...this.#answers.values()].filter((other) => nameOf(other.address) === nameOf(address));
    if (same.length >= MAX_ANSWERS_TO_ONE) return undefined;
    const handshake = this.security.start(false, () => {
      if (!handshake.cipher) return this.#speak(ANSWERING, id, attempt);
      if (!this.#end(this.#answers, id)) return;
      const link = new Link(this.#network, id, address, handshake.cipher);
      this.#links.set(id, link);
      this.onCall(link);
    });
    const attempt: Attempt = { address, handshake, startedAt: performance.now() };
    this.#answers.set(id, attempt);
    return attempt;
  }

  #speak(type: number, id: string, attempt: Attempt): void {
    const { output } = attempt.handshake;
    if (output.length === 0 || (type === CALLING ? this.#calls : this.#answers).get(id) !== attempt) return;
    const header = [Buffer.of(type), Buffer.from(id, 'hex'), Buffer.of(MODES.indexOf(this.security.mode))];
    this.#network.send(Buffer.concat([...header, output]), attempt.address);
  }

  #end(attempts: Map<string, Attempt>, id: string): boolean {
    const attempt = attempts.get(id);
    // TLS may be in the middle of a call to us.
    if (attempt) setImmediate(attempt.handshake.end);
    return attempts.delete(id);
  }
}
