import type { Muxer, MuxerFormat } from '../../core/muxer.js';

/** Writes the bytes of the packets one after another, with no header. */
export function rawMuxer(): Muxer {
  return {
    header: () => new Uint8Array(0),
    write: (packets) => packets.map(({ data }) => data),
    end: () => [],
  };
}

export const rawFormat: MuxerFormat = { options: [], create: rawMuxer };
