// Redundant audio (RFC 2198), in which WebRTC wraps each Opus packet together with copies of earlier ones.

import { readUint } from '../core/bytes.js';

export interface RedPayload {
  /** That of the blocks, and not the packet's own. */
  readonly payloadType: number;
  /** The earlier packets, each with the ticks by which it lies before the primary one. */
  readonly copies: readonly { readonly data: Uint8Array; readonly offset: number }[];
  readonly primary: Uint8Array;
}

/** The header of a copy has this bit beside its type, then 14 bits of offset and 10 of length. */
const IS_COPY = 0x80;
const COPY_HEADER_BYTES = 4;

/** Gives undefined unless the blocks fit the payload, and are all of one type. */
export function parseRed(payload: Uint8Array): RedPayload | undefined {
  const payloadType = payload[0] & ~IS_COPY;
  let last = 0;
  while (payload[last] === (IS_COPY | payloadType)) last += COPY_HEADER_BYTES;
  if (payload[last] !== payloadType) return undefined;
  let at = last + 1;
  const copies = Array.from({ length: last / COPY_HEADER_BYTES }, (_, i) => {
    const fields = readUint(payload, COPY_HEADER_BYTES * i + 1, 3, false);
    const start = at;
    at += fields & 0x3ff;
    return { data: payload.subarray(start, at), offset: fields >> 10 };
  });
  return at < payload.length ? { payloadType, copies, primary: payload.subarray(at) } : undefined;
}
