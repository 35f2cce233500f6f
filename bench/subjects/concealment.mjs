// Runs in the host. Times single frames, and gives milliseconds.

import { Lc3plusDecoder } from 'timbrel/lc3plus';
import { splitPackets } from '../framing.mjs';

/**
 * Three frames in every eleven are lost. A frame's time is its best of five passes, which leaves out the
 * compiler and the system's interruptions.
 * @param {import('timbrel/lc3plus').Lc3plusOptions} settings
 * @param {Uint8Array} input
 */
export function slowestConcealment(settings, input) {
  const packets = splitPackets(input).map((packet, i) => (i % 11 < 8 ? packet : null));
  const decoder = new Lc3plusDecoder(settings);
  const pcm = new Int16Array(decoder.frameSize);
  const times = packets.map(() => Number.POSITIVE_INFINITY);
  for (let pass = 0; pass < 5; pass++) {
    decoder.reset();
    for (const [i, packet] of packets.entries()) {
      const start = performance.now();
      decoder.decodeInto(packet, pcm);
      times[i] = Math.min(times[i], packet ? 0 : performance.now() - start);
    }
  }
  return [times.reduce((a, b) => Math.max(a, b))];
}
