import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { audioFor, CODECS } from '../codecs.mjs';

const SUBJECT = fileURLToPath(new URL('../subjects/first-frame.mjs', import.meta.url));

/** @type {import('../codecs.mjs').Codec} */
const VORBIS = {
  label: 'Vorbis',
  name: 'Vorbis',
  kind: 'music',
  settings: { sampleRate: 48000, channels: 2 },
};

/** @type {import('../race.mjs').Suite} */
export function startup(context) {
  if (!context.inNode) return [];
  return [...CODECS, VORBIS].flatMap((codec) =>
    ['encode', 'decode'].map((direction) => ({
      title: `${codec.label} ${direction}, from import to the first frame`,
      async read() {
        const { name, settings } = codec;
        // The middle, as music may start in silence.
        const audio = audioFor(context, codec);
        const pcm = audio.subarray((audio.length >> 2) << 1).subarray(0, 16384);
        const encoder = new (await import(`timbrel/${name.toLowerCase()}`))[`${name}Encoder`](settings);
        const input = JSON.stringify(
          { name, direction, settings, pcm, packets: encoder.push(pcm), headers: encoder.headers },
          (_, value) => (ArrayBuffer.isView(value) ? Object.values(value) : value),
        );
        const times = Array.from({ length: 2 * context.rounds }, () =>
          Number(execFileSync(process.execPath, [SUBJECT], { input, encoding: 'utf8' })),
        ).sort((a, b) => a - b);
        return `${times[0].toFixed(1)} ms at best, ${times[context.rounds].toFixed(1)} ms in the median`;
      },
    })),
  );
}
