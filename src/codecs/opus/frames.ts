// Takes Opus packets apart into their frames and puts frames together (RFC 6716, section 3.2 and appendix B).

import { frameSamples, MAX_PACKET_SAMPLES, parsePacket } from '../../../bindings/opus/packet.js';
import { type Bytes, concat } from '../../core/bytes.js';

/** What all streams of a packet hold for one stretch of time. */
export interface OpusFrame {
  /** For each stream, the first byte of its packet without the two bits that count the frames. */
  readonly modes: readonly number[];
  /** For each stream, its frames in that time. All but the longest frames may come several to a stretch. */
  readonly parts: readonly (readonly Uint8Array[])[];
  readonly duration: number;
}

/** Returns undefined for a damaged packet. */
export function splitPacket(packet: Uint8Array, streams: number): OpusFrame[] | undefined {
  const all: { mode: number; frames: Uint8Array[] }[] = [];
  for (let rest = packet; all.length < streams; ) {
    const layout = parsePacket(rest, all.length < streams - 1);
    if (typeof layout === 'string') return undefined;
    const bytes = rest;
    let at = layout.payloadStart;
    const frames = layout.sizes.map((size) => {
      at += size;
      return bytes.subarray(at - size, at);
    });
    all.push({ mode: rest[0] & 0xfc, frames });
    rest = rest.subarray(layout.length);
  }
  const total = all[0].frames.length * frameSamples(all[0].mode);
  const longest = Math.max(...all.map(({ mode }) => frameSamples(mode)));
  const duration = all.every(({ mode }) => longest % frameSamples(mode) === 0) ? longest : total;
  return Array.from({ length: total / duration }, (_, i) => ({
    modes: all.map(({ mode }) => mode),
    parts: all.map(({ mode, frames }) => {
      const count = duration / frameSamples(mode);
      return frames.slice(i * count, (i + 1) * count);
    }),
    duration,
  }));
}

/** Whether a frame may follow others in one packet. They need the same mode, and 120 ms at most. */
export function canJoin(frames: readonly OpusFrame[], next: OpusFrame): boolean {
  const [first] = frames;
  return (
    first.modes.every((mode, stream) => mode === next.modes[stream]) &&
    frames.reduce((sum, { duration }) => sum + duration, next.duration) <= MAX_PACKET_SAMPLES
  );
}

export function codedSize(size: number): number[] {
  return size < 252 ? [size] : [252 + (size & 3), (size - 252) >> 2];
}

function joinStream(mode: number, frames: readonly Uint8Array[], selfDelimited: boolean): Uint8Array[] {
  const sizes = frames.map(({ length }) => length);
  const varies = sizes.some((size) => size !== sizes[0]);
  const start =
    sizes.length > 2
      ? [mode | 3, sizes.length | (varies ? 0x80 : 0)]
      : [mode | (varies ? 2 : sizes.length - 1)];
  const stated = [...(varies ? sizes.slice(0, -1) : []), ...(selfDelimited ? sizes.slice(-1) : [])];
  return [Uint8Array.from([...start, ...stated.flatMap(codedSize)]), ...frames];
}

export function joinFrames(frames: readonly OpusFrame[]): Bytes {
  const { modes } = frames[0];
  return concat(
    modes.flatMap((mode, stream) =>
      joinStream(
        mode,
        frames.flatMap(({ parts }) => parts[stream]),
        stream < modes.length - 1,
      ),
    ),
  );
}
