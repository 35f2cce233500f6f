// What travels on a link: a byte for the kind, and then an RTP packet or JSON.

import { isIP } from 'node:net';

export const AUDIO = 0;
const CONTROL = 1;

export const MAX_MEMBERS = 10;
export const MAX_NICK_LENGTH = 24;
export const MAX_CHAT_BYTES = 500;

/** How to reach a member, and what to show so that it accepts at once. */
export type Introduction = readonly [id: string, ticket: string, host: string, port: number];

/** Each side repeats its state all the time, so nothing in it has to be acknowledged. */
export interface State {
  readonly type: 'state';
  readonly id: string;
  readonly nick: string;
  /** The receiver's ticket, from a caller that was introduced. */
  readonly proof?: string;
  /** The rest goes only to those that the sender has accepted. */
  readonly ticket?: string;
  readonly members?: readonly Introduction[];
  readonly muted?: boolean;
  /** Of the receiver's audio, of late. */
  readonly lossPercent?: number;
}

export const REASONS = {
  left: 'has left',
  refused: 'has refused the call',
  full: `is in a conference that has its ${MAX_MEMBERS} members`,
  unanswered: 'does not pick up',
  twice: 'is in this conference already',
} as const;

export type Control =
  | State
  | { readonly type: 'chat'; readonly number: number; readonly text: string }
  | { readonly type: 'read'; readonly number: number }
  | { readonly type: 'ping' | 'pong'; readonly time: number }
  | { readonly type: 'bye'; readonly reason: keyof typeof REASONS };

export function encodeAudio(packet: Uint8Array): Buffer {
  return Buffer.concat([Buffer.of(AUDIO), packet]);
}

export function encodeControl(control: Control): Buffer {
  return Buffer.concat([Buffer.of(CONTROL), Buffer.from(JSON.stringify(control))]);
}

/** One word of visible characters, so that it cannot pass for another line or another person's words. */
export function cleanNick(text: string): string {
  const visible = text.normalize().replace(/[\p{C}\p{Z}<>]/gu, '_');
  return Array.from(visible).slice(0, MAX_NICK_LENGTH).join('') || '_';
}

function isToken(value: unknown): value is string {
  return typeof value === 'string' && /^[\w-]{1,24}$/.test(value);
}

function isIntroduction(value: unknown): value is Introduction {
  if (!Array.isArray(value)) return false;
  const [id, ticket, host, port] = value;
  return (
    isToken(id) &&
    isToken(ticket) &&
    typeof host === 'string' &&
    isIP(host) !== 0 &&
    Number.isInteger(port) &&
    port > 0 &&
    port < 65536
  );
}

function toState({
  id,
  nick,
  proof,
  ticket,
  members,
  muted,
  lossPercent,
}: Record<string, unknown>): State | undefined {
  if (!isToken(id) || typeof nick !== 'string') return undefined;
  return {
    type: 'state',
    id,
    nick: cleanNick(nick),
    proof: isToken(proof) ? proof : undefined,
    ticket: isToken(ticket) ? ticket : undefined,
    members: Array.isArray(members) ? members.slice(0, MAX_MEMBERS).filter(isIntroduction) : [],
    muted: muted === true,
    lossPercent: typeof lossPercent === 'number' ? Math.min(Math.max(lossPercent, 0), 100) : 0,
  };
}

/** Gives nothing for what it does not understand, which a later version may send. */
export function decodeControl(message: Buffer): Control | undefined {
  let fields: Record<string, unknown>;
  try {
    fields = Object(message[0] === CONTROL && JSON.parse(message.toString('utf8', 1)));
  } catch {
    return undefined;
  }
  const { type, number, text, time, reason } = fields;
  if (type === 'state') return toState(fields);
  if (type === 'bye')
    return {
      type,
      reason:
        typeof reason === 'string' && Object.hasOwn(REASONS, reason)
          ? (reason as keyof typeof REASONS)
          : 'left',
    };
  if ((type === 'ping' || type === 'pong') && typeof time === 'number') return { type, time };
  if (typeof number !== 'number') return undefined;
  if (type === 'chat' && typeof text === 'string') return { type, number, text };
  return type === 'read' ? { type, number } : undefined;
}
