import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { TheoraEncoder } from 'timbrel/theora';
import { audioFor, CODECS } from '../codecs.mjs';
import { filmFrame } from '../film.mjs';

const SUBJECT = fileURLToPath(new URL('../subjects/first-frame.mjs', import.meta.url));

/** @type {import('../codecs.mjs').Codec} */
const VORBIS = {
  label: 'Vorbis',
  name: 'Vorbis',
  kind: 'music',
  settings: { sampleRate: 48000, channels: 2 },
};

/**
 * @param {import('../race.mjs').Context} context
 * @param {import('../codecs.mjs').Codec} codec
 */
async function audioInput(context, codec) {
  const { name, settings } = codec;
  // The middle, as music may start in silence.
  const audio = audioFor(context, codec);
  const pcm = audio.subarray((audio.length >> 2) << 1).subarray(0, 16384);
  const encoder = new (await import(`timbrel/${name.toLowerCase()}`))[`${name}Encoder`](settings);
  return { name, settings, pcm, packets: encoder.push(pcm), headers: encoder.headers };
}

async function videoInput() {
  const settings = { width: 320, height: 240, frameRate: 25 };
  const encoder = new TheoraEncoder(settings);
  const frame = filmFrame(settings, 0);
  const pixels = new Uint8Array(frame.y.data.buffer);
  return {
    name: 'Theora',
    settings,
    pixels,
    packets: [encoder.encode(frame).data],
    headers: encoder.headers,
  };
}

/** @type {import('../race.mjs').Suite} */
export function startup(context) {
  if (!context.inNode) return [];
  const codecs = [...CODECS, VORBIS].map((codec) => ({
    label: codec.label,
    load: () => audioInput(context, codec),
  }));
  return [...codecs, { label: 'Theora', load: videoInput }].flatMap(({ label, load }) =>
    ['encode', 'decode'].map((direction) => ({
      title: `${label} ${direction}, from import to the first frame`,
      async read() {
        const input = JSON.stringify({ ...(await load()), direction }, (_, value) =>
          ArrayBuffer.isView(value) ? Object.values(value) : value,
        );
        const times = Array.from({ length: 2 * context.rounds }, () =>
          Number(execFileSync(process.execPath, [SUBJECT], { input, encoding: 'utf8' })),
        ).sort((a, b) => a - b);
        return `${times[0].toFixed(1)} ms at best, ${times[context.rounds].toFixed(1)} ms in the median`;
      },
    })),
  );
}
