import { Lc3Encoder } from 'timbrel/lc3';
import { Lc3plusEncoder } from 'timbrel/lc3plus';
import { loadAudio } from '../audio.mjs';
import { joinPackets } from '../framing.mjs';
import { gaugeInHost, inHost } from '../runners.mjs';
import { CASES } from './lc3.mjs';

/** The smallest and the largest frames, and those that have the phase ECU. */
const CONCEALED = [
  { sampleRate: 48000, frameDurationMs: 1.25 },
  { sampleRate: 48000, frameDurationMs: 10 },
  { sampleRate: 96000, frameDurationMs: 2.5 },
  { sampleRate: 96000, frameDurationMs: 10 },
];

/** @type {import('../race.mjs').Suite} */
export function lc3plus(context) {
  const races = CASES.flatMap((plain) =>
    /** @type {const} */ ([0, 4]).flatMap((protectionMode) =>
      ['encode', 'decode'].map((direction) => ({
        title: `LC3plus ${direction}, ${plain.kind}, ${plain.sampleRate / 1000} kHz, ${protectionMode ? 'mode 4' : 'unprotected'}`,
        async prepare() {
          const settings = { ...plain, protectionMode };
          const pcm = loadAudio(context, plain);
          const [own, peers] = [new Lc3plusEncoder(settings), new Lc3Encoder(plain)].map((encoder) =>
            direction === 'encode' ? pcm : joinPackets(encoder.push(pcm)),
          );
          return {
            seconds: Math.floor((100 * pcm.length) / plain.sampleRate) / 100,
            runners: {
              Timbrel: () => inHost(context, 'timbrel', `${direction}Lc3plus`, settings, own),
              "Timbrel's LC3": () => inHost(context, 'timbrel', `${direction}Lc3`, plain, peers),
            },
          };
        },
      })),
    ),
  );
  const gauges = CONCEALED.map((settings) => ({
    title: `LC3plus, slowest concealed frame, ${settings.sampleRate / 1000} kHz, ${settings.frameDurationMs} ms`,
    async read() {
      const pcm = loadAudio(context, { ...settings, kind: 'music', channels: 1 });
      const packets = joinPackets(new Lc3plusEncoder(settings).push(pcm));
      const [milliseconds] = await gaugeInHost(
        context,
        'concealment',
        'slowestConcealment',
        settings,
        packets,
      );
      return `${(1000 * milliseconds).toFixed(0)} µs, ${((100 * milliseconds) / settings.frameDurationMs).toFixed(2)} % of the frame`;
    },
  }));
  return [...races, ...gauges];
}
