// Who is in the conference. Each member has a link to each other one, and tells all whom it knows.

import { randomBytes } from 'node:crypto';
import {
  AUDIO,
  type Control,
  decodeControl,
  type Introduction,
  MAX_MEMBERS,
  REASONS,
  type State,
} from './messages.js';
import { type Address, isLoopback, nameOf } from './network.js';
import { Peer } from './peer.js';
import type { Link, Switchboard } from './switchboard.js';

export const TICK_MS = 250;
const SILENCE_MS = 6000;
/** A member that has not been heard for this long is not introduced. */
const DOUBTFUL_MS = 1500;
const DIALLING_MS = 9000;
const RINGING_MS = 60_000;
/** Of two that are introduced, one calls at once, and the other after this time if that has not worked. */
const DEFERENCE_MS = 1500;
const MAX_STRANGERS = 16;
const MAX_DIALS = 16;

export interface ConferenceEvents {
  notice(text: string): void;
  detail(text: string): void;
  chat(peer: Peer, text: string): void;
  audio(peer: Peer, packet: Buffer): void;
  joined(peer: Peer): void;
  left(peer: Peer): void;
  /** A call that the user made has come to nothing. */
  failed(text: string): void;
}

const newToken = () => randomBytes(12).toString('base64url');

export class Conference {
  readonly nick: string;
  acceptsAll: boolean;
  muted = false;
  readonly peers: Set<Peer> = new Set();
  readonly #board: Switchboard;
  readonly #events: ConferenceEvents;
  #id = newToken();
  /** Whoever shows it is accepted. It changes whenever a member has gone. */
  #ticket = newToken();
  /** By id: those that others know and we do not, and when to call them next. */
  readonly #missing = new Map<string, { callAt: number; namedAt: number }>();
  #ticks = 0;

  constructor(board: Switchboard, nick: string, acceptsAll: boolean, events: ConferenceEvents) {
    this.#board = board;
    this.nick = nick;
    this.acceptsAll = acceptsAll;
    this.#events = events;
    board.onCall = (link) => {
      const strangers = [...this.peers].filter(({ phase }) => phase === 'unknown' || phase === 'ringing');
      if (strangers.length >= MAX_STRANGERS) this.#remove(strangers[0], 'unanswered');
      this.#add(new Peer(link, 'unknown'));
    };
  }

  get members(): Peer[] {
    return [...this.peers].filter(({ phase }) => phase === 'member');
  }

  get callers(): Peer[] {
    return [...this.peers].filter(({ phase }) => phase === 'ringing');
  }

  get isIdle(): boolean {
    return this.peers.size === 0 && this.#board.dials.length === 0;
  }

  /** `proof` is the ticket of a member that was introduced. */
  call(address: Address, proof?: string): void {
    const name = nameOf(address);
    if (
      this.#board.dials.length >= MAX_DIALS ||
      this.#board.dials.some((dial) => nameOf(dial.address) === name)
    )
      return;
    this.#events[proof ? 'detail' : 'notice'](`Calling ${name}.`);
    const done = (outcome: Link | string) => {
      if (typeof outcome !== 'string') this.#add(new Peer(outcome, 'called', proof));
      else if (proof) this.#events.notice(`The member at ${name} cannot be reached, and is not heard.`);
      else if (outcome === 'self') this.#events.failed(`${name} is this program itself.`);
      else
        this.#events.failed(
          `${name} does not answer. It may be off, behind a firewall, or have another mode or key.`,
        );
    };
    this.#board.dial({ address, until: performance.now() + DIALLING_MS, done });
  }

  accept(peer: Peer): void {
    const id = peer.state?.id;
    const twin = this.members.find(({ state }) => state?.id === id);
    // When two call each other at once, both keep the link with the lower id.
    const isFresh = twin && performance.now() - twin.link.madeAt < DIALLING_MS;
    if (twin && !(isFresh && peer.link.id < twin.link.id)) this.#remove(peer, 'twice');
    else if (!twin && this.members.length + 1 >= MAX_MEMBERS) {
      this.#events.notice(`${peer.title} cannot join, as the conference is full.`);
      this.#remove(peer, 'full');
    } else {
      if (twin) this.#remove(twin, 'twice');
      peer.phase = 'member';
      this.#events.joined(peer);
      if (!twin) this.#events.notice(`${peer.title} has joined.`);
      for (const member of this.members) this.#tell(member);
    }
  }

  refuse(peer: Peer): void {
    this.#remove(peer, 'refused');
  }

  /** With a new id and ticket, what the others still say of us leads nowhere. */
  hangUp(): void {
    this.#board.cancel();
    for (const peer of this.peers) this.#remove(peer, 'left');
    [this.#id, this.#ticket] = [newToken(), newToken()];
    this.#missing.clear();
  }

  tick(): void {
    const now = performance.now();
    this.#board.tick(now);
    this.#ticks++;
    for (const [id, { namedAt }] of this.#missing) if (now - namedAt > DOUBTFUL_MS) this.#missing.delete(id);
    for (const peer of this.peers) {
      if (now - peer.link.heardAt > SILENCE_MS) this.#lose(peer, 'has timed out');
      else if (peer.phase !== 'member' && now - peer.link.madeAt > RINGING_MS)
        this.#lose(peer, peer.phase === 'called' ? REASONS.unanswered : 'was not answered', 'unanswered');
      else {
        peer.repeatChat();
        if (this.#ticks % 2 === 0) this.#tell(peer);
        if (this.#ticks % 8 === 0 && peer.phase === 'member') peer.send({ type: 'ping', time: now });
      }
    }
  }

  #add(peer: Peer): void {
    this.peers.add(peer);
    peer.link.onMessage = (message) => {
      if (message[0] !== AUDIO) this.#hear(peer, decodeControl(message));
      else if (peer.phase === 'member') this.#events.audio(peer, message.subarray(1));
    };
    this.#tell(peer);
  }

  #remove(peer: Peer, reason: keyof typeof REASONS | undefined): void {
    if (reason) peer.dismiss(reason);
    this.peers.delete(peer);
    this.#board.drop(peer.link);
    if (peer.phase === 'member') this.#events.left(peer);
  }

  #lose(peer: Peer, what: string, reason?: keyof typeof REASONS): void {
    this.#remove(peer, reason);
    const text = `${peer.title} ${what}.`;
    const isSwap = what === REASONS.twice && peer.phase === 'member';
    if (peer.phase === 'member' && !isSwap) this.#ticket = newToken();
    if (peer.phase === 'unknown' || isSwap || (peer.phase === 'called' && peer.proof))
      this.#events.detail(text);
    else this.#events[peer.phase === 'called' ? 'failed' : 'notice'](text);
  }

  #tell(peer: Peer): void {
    const state: State = { type: 'state', id: this.#id, nick: this.nick };
    if (peer.phase !== 'member') {
      peer.send({ ...state, proof: peer.proof });
      return;
    }
    const now = performance.now();
    const members = this.members.flatMap(({ state, link }): Introduction[] =>
      state?.ticket && link !== peer.link && now - link.heardAt < DOUBTFUL_MS
        ? [[state.id, state.ticket, link.address.host, link.address.port]]
        : [],
    );
    peer.send({
      ...state,
      ticket: this.#ticket,
      members,
      muted: this.muted,
      lossPercent: Math.round(10 * peer.lossPercent) / 10,
    });
  }

  #hear(peer: Peer, control: Control | undefined): void {
    if (control?.type === 'bye') this.#lose(peer, REASONS[control.reason]);
    else if (control?.type === 'state') this.#hearState(peer, control);
    else if (control && peer.phase === 'member') {
      const text = peer.hear(control);
      if (text !== undefined) this.#events.chat(peer, text);
    }
  }

  #hearState(peer: Peer, state: State): void {
    const isFirst = !peer.state;
    // Who it is cannot change, or a caller could be accepted under one name and talk under another.
    peer.state = { ...state, id: peer.state?.id ?? state.id, nick: peer.state?.nick ?? state.nick };
    if (peer.phase === 'unknown') this.#answer(peer, state);
    else if (peer.phase === 'called' && state.ticket) this.accept(peer);
    else if (peer.phase === 'called' && isFirst && !peer.proof)
      this.#events.detail(`${peer.title} is reached.`);
    if (peer.phase === 'member' && this.peers.has(peer))
      for (const member of state.members ?? []) this.#meet(member, peer);
  }

  #answer(peer: Peer, { id, proof }: State): void {
    if (id === this.#id) this.#remove(peer, 'twice');
    else if (proof !== undefined && proof !== this.#ticket) this.#remove(peer, 'refused');
    else if (proof !== undefined || this.acceptsAll) this.accept(peer);
    else {
      peer.phase = 'ringing';
      this.#events.notice(`${peer.title} is calling. /y accepts, and /n refuses.`);
    }
  }

  #meet([id, ticket, host, port]: Introduction, introducer: Peer): void {
    if (
      id === this.#id ||
      [...this.peers].some(({ state, phase }) => state?.id === id && phase !== 'ringing')
    )
      return;
    const now = performance.now();
    const missing = this.#missing.get(id) ?? {
      callAt: this.#id < id ? now : now + DEFERENCE_MS,
      namedAt: now,
    };
    if (
      this.members.length + 1 >= MAX_MEMBERS ||
      (!this.#missing.has(id) && this.#missing.size >= 2 * MAX_MEMBERS)
    )
      return;
    this.#missing.set(id, Object.assign(missing, { namedAt: now }));
    if (now < missing.callAt) return;
    missing.callAt = now + 2 * DEFERENCE_MS;
    // A member on the introducer's own machine is where the introducer is.
    this.call(
      {
        host:
          isLoopback({ host, port }) && !isLoopback(introducer.link.address)
            ? introducer.link.address.host
            : host,
        port,
      },
      ticket,
    );
  }
}
