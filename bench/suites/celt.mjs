// Neither Debian nor npm has CELT 0.8.1, so it runs beside its successor.

import { CeltEncoder } from 'timbrel/celt';
import { OpusEncoder } from 'timbrel/opus';
import { loadAudio } from '../audio.mjs';
import { joinPackets } from '../framing.mjs';
import { inHost } from '../runners.mjs';

const COMMON = /** @type {const} */ ({ kind: 'music', sampleRate: 48000, channels: 2, bitrate: 128000 });
const CELT = { ...COMMON, frameSize: 480 };
const OPUS = { ...COMMON, frameDurationMs: 10 };

/** @type {import('../race.mjs').Suite} */
export function celt(context) {
  return ['encode', 'decode'].map((direction) => ({
    title: `CELT ${direction}, music, 48 kHz stereo, 10 ms, 128 kbit/s`,
    async prepare() {
      const pcm = loadAudio(context, COMMON);
      const [own, peers] = [new CeltEncoder(CELT), new OpusEncoder(OPUS)].map((encoder) =>
        direction === 'encode' ? pcm : joinPackets(encoder.push(pcm)),
      );
      return {
        seconds: Math.floor(pcm.length / 960) / 100,
        runners: {
          Timbrel: () => inHost(context, 'timbrel', `${direction}Celt`, CELT, own),
          "Timbrel's Opus": () => inHost(context, 'timbrel', `${direction}Opus`, OPUS, peers),
        },
      };
    },
  }));
}
