// What a payload format does.

import type { RtpPacket } from './packet.js';

/** A packet of a codec. Its times are in the units of the format's clock. */
export interface RtpFrame {
  readonly data: Uint8Array;
  readonly timestamp: number;
  readonly duration: number;
}

export interface Payload {
  readonly timestamp: number;
  readonly bytes: Uint8Array;
}

/** Serves one direction of one stream. */
export interface PayloadFormat {
  readonly clockRate: number;
  readonly payloadType: number;
  /** The frames that go into one call of `pack`, except at the end. */
  readonly groupSize: number;
  /** What fills up a group, where all have to be of one size. */
  readonly filler?: Uint8Array;
  /** Whether the first packet after a pause has the marker. */
  readonly marksStarts: boolean;
  /** Of a frame that is to be sent. It throws for one that is not of this format. */
  durationOf(frame: Uint8Array): number;
  /** Gives nothing for frames that need not be sent. */
  pack(frames: readonly RtpFrame[]): Payload[];
  /** Gives undefined for a payload that is not of this format. Timestamps may pass 2^32. */
  unpack(packet: RtpPacket): RtpFrame[] | undefined;
}

/** The ticks from the start of a packet's first frame to the end of its last one, and 0 if it has none. */
export function spanOf(frames: readonly RtpFrame[]): number {
  const last = frames.at(-1);
  return last ? last.timestamp + last.duration - frames[0].timestamp : 0;
}
