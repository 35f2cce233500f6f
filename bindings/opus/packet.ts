// The framing of an Opus packet (RFC 6716, section 3 and appendix B). It needs no wasm.

const MAX_FRAME_BYTES = 1275;
/** The most that one stream may take in a packet, with its padding (RFC 7845, section 6). */
export const MAX_STREAM_BYTES = 61_440;
/** 120 ms at 48 kHz. */
export const MAX_PACKET_SAMPLES = 5760;

export interface PacketLayout {
  /** The size of each frame. They follow each other from `payloadStart` on. */
  readonly sizes: number[];
  readonly payloadStart: number;
  /** Where the length that only a self-delimited packet has is, or would be. */
  readonly delimiterStart: number;
  /** The bytes of the packet, with its padding. */
  readonly length: number;
}

export function isCelt(toc: number): boolean {
  return toc >= 0x80;
}

/** At 48 kHz. */
export function frameSamples(toc: number): number {
  const index = (toc >> 3) & 3;
  if (isCelt(toc)) return 120 << index;
  if (toc >= 0x60) return 480 << (index & 1);
  return index === 3 ? 2880 : 480 << index;
}

/** 0 for narrowband to 4 for fullband. */
export function bandwidthIndex(toc: number): number {
  const index = (toc >> 5) & 3;
  if (isCelt(toc)) return index === 0 ? 0 : index + 1;
  return index === 3 ? 3 + ((toc >> 4) & 1) : index;
}

/** From the first two bytes alone. Undefined if there are too few. */
export function frameCount(packet: Uint8Array): number | undefined {
  const code = packet[0] & 3;
  if (packet.length < (code === 3 ? 2 : 1)) return undefined;
  return code === 3 ? packet[1] & 63 : Math.min(code + 1, 2);
}

/** At 48 kHz, from the first two bytes alone. 0 if no packet starts like this. */
export function packetSamples(packet: Uint8Array): number {
  const samples = (frameCount(packet) ?? 0) * frameSamples(packet[0]);
  return samples > MAX_PACKET_SAMPLES ? 0 : samples;
}

/** A self-delimited packet may be followed by other bytes, and is 'short' if it needs more of them. */
export function parsePacket(bytes: Uint8Array, selfDelimited: boolean): PacketLayout | 'short' | 'invalid' {
  const short = selfDelimited ? 'short' : 'invalid';
  const count = frameCount(bytes);
  if (count === undefined) return short;
  if (packetSamples(bytes) === 0) return 'invalid';
  const code = bytes[0] & 3;
  let at = code === 3 ? 2 : 1;
  let padding = 0;
  for (let more = code === 3 && (bytes[1] & 0x40) !== 0; more && at <= bytes.length; at++) {
    more = bytes[at] === 255;
    padding += more ? 254 : bytes[at];
  }
  // Past the end, these give NaN and leave `at` too large.
  const readSize = () => (bytes[at++] < 252 ? bytes[at - 1] : bytes[at - 1] + 4 * bytes[at++]);
  const varies = code === 2 || (code === 3 && (bytes[1] & 0x80) !== 0);
  const sizes = Array.from({ length: varies ? count - 1 : 0 }, readSize);
  const stated = sizes.reduce((sum, size) => sum + size, 0);
  const delimiterStart = at;
  const rest = count - sizes.length;
  const last = selfDelimited ? readSize() : (bytes.length - at - padding - stated) / rest;
  const length = at + stated + rest * last + padding;
  if (at > bytes.length || length > bytes.length) return short;
  if (!Number.isInteger(last) || last < 0 || last > MAX_FRAME_BYTES) return 'invalid';
  while (sizes.length < count) sizes.push(last);
  return { sizes, payloadStart: at, delimiterStart, length };
}

/** Whether the first frame carries a rough copy of the audio before it. */
export function hasRedundancy(packet: Uint8Array, { sizes, payloadStart }: PacketLayout): boolean {
  const [toc] = packet;
  if (isCelt(toc) || sizes[0] === 0) return false;
  // Each channel has a flag for the activity in each 20 ms, then one for redundancy.
  const flags = Math.max(frameSamples(toc) / 960, 1) + 1;
  return (packet[payloadStart] & ((0x100 >> flags) | (toc & 4 ? 0x100 >> (2 * flags) : 0))) !== 0;
}
