import { encodeAudio } from 'timbrel';
import { loadAudio } from '../audio.mjs';
import { command, inHost } from '../runners.mjs';

const FORMAT = /** @type {const} */ ({ kind: 'speech', sampleRate: 8000, channels: 1 });
/** So that ffmpeg's start-up, which is taken off, is a small part of its time. */
const COPIES = 20;

/** @type {import('../race.mjs').Suite} */
export function qcelp(context) {
  return [
    {
      title: 'QCELP encode, speech, 8 kHz mono',
      async prepare() {
        const pcm = loadAudio(context, FORMAT);
        return {
          seconds: Math.floor(pcm.length / 160) / 50,
          runners: { Timbrel: () => inHost(context, 'timbrel', 'encodeQcelp', {}, pcm) },
        };
      },
    },
    {
      title: 'QCELP decode, speech, 8 kHz mono',
      async prepare() {
        const pcm = loadAudio(context, FORMAT);
        const samples = Float32Array.from(
          { length: COPIES * pcm.length },
          (_, i) => pcm[i % pcm.length] / 32768,
        );
        const [file, empty] = await Promise.all(
          [samples, samples.subarray(0, 1)].map((plane) =>
            encodeAudio({ sampleRate: 8000, channelData: [plane] }, { format: 'qcp' }),
          ),
        );
        const args = ['-v', 'error', '-i', 'INPUT', '-c', 'pcm_f32le', '-f', 'null', '-'];
        return {
          seconds: samples.length / 8000,
          runners: {
            Timbrel: () => inHost(context, 'timbrel', 'decodeFile', {}, file),
            ffmpeg: () => command(context, 'ffmpeg', args, file, empty),
          },
        };
      },
    },
  ];
}
