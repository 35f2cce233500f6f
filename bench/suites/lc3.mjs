import { Lc3Encoder } from 'timbrel/lc3';
import { loadAudio } from '../audio.mjs';
import { joinPackets } from '../framing.mjs';
import { inHost, native } from '../runners.mjs';

export const CASES = /** @type {const} */ ([
  { kind: 'music', sampleRate: 48000, channels: 1, bitrate: 96000 },
  { kind: 'speech', sampleRate: 16000, channels: 1, bitrate: 32000 },
]);

/** @type {import('../race.mjs').Suite} */
export function lc3(context) {
  return CASES.flatMap((settings) =>
    ['encode', 'decode'].map((direction) => ({
      title: `LC3 ${direction}, ${settings.kind}, ${settings.sampleRate / 1000} kHz mono, ${settings.bitrate / 1000} kbit/s`,
      async prepare() {
        const pcm = loadAudio(context, settings);
        const encoder = new Lc3Encoder(settings);
        // Both decoders get the same packets.
        const input = direction === 'encode' ? pcm : joinPackets(encoder.push(pcm));
        return {
          seconds: Math.floor(pcm.length / encoder.frameSize) / 100,
          runners: {
            Timbrel: () => inHost(context, 'timbrel', `${direction}Lc3`, settings, input),
            'native liblc3': () =>
              native(context, 'lc3', [direction, settings.sampleRate, encoder.packetBytes], input),
          },
        };
      },
    })),
  );
}
