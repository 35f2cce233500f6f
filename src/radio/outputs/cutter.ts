// What cuts the output of an encoder into the segments of HLS.

import type { CodecConfig, Packet } from '../../core/packet.js';

/** What a segment may start with. */
export interface Piece {
  readonly bytes: Uint8Array;
  readonly seconds: number;
}

export interface Cutter {
  readonly extension: string;
  /** Takes the bytes of ffmpeg, or frames that are copied. */
  push?(bytes: Uint8Array): Piece[];
  /** Takes the packets of Timbrel's own encoder, whose bytes are then not pushed. */
  pushPackets?(packets: readonly Packet[], config: CodecConfig): Piece[];
  flush?(): Piece[];
  /** `init` is what a player needs before any segment. */
  pack(pieces: readonly Piece[], startSeconds: number): { segment: Uint8Array; init?: Uint8Array };
}
