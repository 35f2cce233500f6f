import { createFrame, TheoraDecoder, TheoraEncoder } from 'timbrel/theora';
import { splitPackets } from '../framing.mjs';

/**
 * @param {object} _settings
 * @param {Uint8Array} input
 */
export function decodeTheora(_settings, input) {
  const packets = splitPackets(input, 4);
  const decoder = new TheoraDecoder({ headers: packets.splice(0, 3) });
  const frame = createFrame(decoder.format);
  return () => {
    for (const packet of packets) decoder.decodeInto(packet, frame);
  };
}

/**
 * @param {{ width: number, height: number }} format
 * @param {Uint8Array} input
 */
export function encodeTheora(format, input) {
  const size = 1.5 * format.width * format.height;
  const frames = Array.from({ length: input.length / size }, (_, i) =>
    createFrame(format, input.subarray(i * size, (i + 1) * size)),
  );
  const encoder = new TheoraEncoder({ ...format, frameRate: 25 });
  return () => {
    encoder.reset();
    for (const frame of frames) encoder.encode(frame);
  };
}
