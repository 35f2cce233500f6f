// The audio to time: the corpus if it is there, or else a generated signal.

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { synthesize } from '../examples/synthesize.mjs';

const CORPUS = fileURLToPath(new URL('../../shared/corpus/audio/', import.meta.url));
const FILES = { music: ['music-48k.flac'], speech: ['speech-female.flac', 'speech-male.flac'] };

/**
 * Interleaved 16-bit samples. Speech is half a female voice and half a male one.
 * @param {import('./race.mjs').Context} context
 * @param {{ kind: 'music' | 'speech', sampleRate: number, channels: number }} format
 * @returns {Int16Array}
 */
export function loadAudio({ seconds, note }, { kind, sampleRate, channels }) {
  const output = [
    '-t',
    's16',
    '-r',
    `${sampleRate}`,
    '-c',
    `${channels}`,
    '-',
    'trim',
    '0',
    `${seconds / FILES[kind].length}`,
  ];
  const parts = FILES[kind].map((name) =>
    spawnSync('sox', ['-D', CORPUS + name, ...output], { maxBuffer: 2 ** 30 }),
  );
  if (parts.every(({ status }) => status === 0)) {
    return new Int16Array(Uint8Array.from(Buffer.concat(parts.map(({ stdout }) => stdout))).buffer);
  }
  const reason = existsSync(CORPUS)
    ? 'sox, which reads the corpus, is missing'
    : '../shared/corpus/audio is missing';
  if (process.env.CI) throw new Error(reason);
  note(`The audio is generated, because ${reason}.`);
  const planes = Array.from({ length: channels }, (_, channel) =>
    synthesize(sampleRate, seconds, channel + 1),
  );
  return Int16Array.from(
    { length: channels * planes[0].length },
    (_, i) => 32767 * planes[i % channels][Math.floor(i / channels)],
  );
}
