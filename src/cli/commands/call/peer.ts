// The other end of a link.

import { type Control, encodeControl, type REASONS, type State } from './messages.js';
import { nameOf } from './network.js';
import type { Link } from './switchboard.js';

/** We wait for its answer; it has not said who it is; it waits for ours; or it is in the conference. */
export type Phase = 'called' | 'unknown' | 'ringing' | 'member';

const MAX_UNREAD = 100;

export class Peer {
  readonly link: Link;
  phase: Phase;
  /** What we show it, if it was introduced. */
  readonly proof: string | undefined;
  state: State | undefined;
  roundTripMs: number | undefined;
  /** Of its audio, of late. */
  lossPercent = 0;
  /** Chat goes one line at a time, each until it has been read. */
  readonly #unread: string[] = [];
  #sent = 0;
  #received = 0;

  constructor(link: Link, phase: Phase, proof?: string) {
    this.link = link;
    this.phase = phase;
    this.proof = proof;
  }

  get nick(): string {
    return this.state?.nick ?? nameOf(this.link.address);
  }

  get title(): string {
    return this.state ? `${this.nick} (${nameOf(this.link.address)})` : this.nick;
  }

  send(control: Control): void {
    this.link.send(encodeControl(control));
  }

  /** Nothing answers this, so it is said three times. */
  dismiss(reason: keyof typeof REASONS): void {
    for (let i = 0; i < 3; i++) this.send({ type: 'bye', reason });
  }

  /** Returns false if too much is still on its way. */
  chat(text: string): boolean {
    if (this.#unread.length === MAX_UNREAD) return false;
    if (this.#unread.push(text) === 1) this.repeatChat();
    return true;
  }

  repeatChat(): void {
    if (this.#unread.length > 0) this.send({ type: 'chat', number: this.#sent, text: this.#unread[0] });
  }

  /** Answers what concerns this link alone. Returns a line of chat that is new. */
  hear(control: Control): string | undefined {
    if (control.type === 'ping') this.send({ type: 'pong', time: control.time });
    else if (control.type === 'pong') this.roundTripMs = Math.max(performance.now() - control.time, 0);
    else if (control.type === 'read' && control.number === this.#sent && this.#unread.shift() !== undefined) {
      this.#sent++;
      this.repeatChat();
    } else if (control.type === 'chat' && control.number <= this.#received) {
      this.send({ type: 'read', number: control.number });
      if (control.number < this.#received) return undefined;
      this.#received++;
      return control.text;
    }
    return undefined;
  }
}
