// The Theora decoder of ogv.js, with its frames recycled as its player does. It runs in Node only.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { splitPackets } from '../framing.mjs';

const require = createRequire(import.meta.url);
const MODULE = 'ogv/dist/ogv-decoder-video-theora-wasm';

/**
 * @param {object} _settings
 * @param {Uint8Array} input
 */
export async function decodeTheora(_settings, input) {
  const packets = splitPackets(input, 4).map((packet) => packet.slice().buffer);
  const wasmBinary = readFileSync(require.resolve(`${MODULE}.wasm`));
  const decoder = await require(`${MODULE}.js`)({ wasmBinary });
  function check(/** @type {number} */ succeeded) {
    if (!succeeded) throw new Error('ogv.js refused a packet');
  }
  decoder.init(() => {});
  // It takes the first frame as the end of the headers.
  for (const header of [...packets.splice(0, 3), packets[0]]) decoder.processHeader(header, check);
  return () => {
    for (const packet of packets) {
      decoder.processFrame(packet, check);
      decoder.recycleFrame(decoder.frameBuffer);
    }
  };
}
