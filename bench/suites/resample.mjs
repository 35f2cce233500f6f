import { loadAudio } from '../audio.mjs';
import { command, inHost } from '../runners.mjs';

const PAIRS = [
  [44100, 48000],
  [48000, 44100],
  [48000, 16000],
  [16000, 48000],
];

/** @type {import('../race.mjs').Suite} */
export function resample(context) {
  return PAIRS.map(([fromRate, toRate]) => ({
    title: `Resample, stereo, ${fromRate / 1000} to ${toRate / 1000} kHz`,
    async prepare() {
      const pcm = loadAudio(context, { kind: 'music', sampleRate: fromRate, channels: 2 });
      const input = ['-D', '-t', 's16', '-r', `${fromRate}`, '-c', '2', 'INPUT'];
      return {
        seconds: pcm.length / 2 / fromRate,
        runners: {
          Timbrel: () => inHost(context, 'timbrel', 'resample', { fromRate, toRate, channels: 2 }, pcm),
          'sox rate -h': () => command(context, 'sox', [...input, '-n', 'rate', '-h', `${toRate}`], pcm),
        },
      };
    },
  }));
}
