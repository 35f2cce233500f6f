// The lossless decoders, ALAC and FLAC.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadAudio } from '../audio.mjs';
import { command, inHost } from '../runners.mjs';

/** So that the start-up of a program, which is taken off, is a small part of its time. */
const COPIES = 4;
const FORMAT = /** @type {const} */ ({ kind: 'music', sampleRate: 48000, channels: 2 });

/** The volume fills the low bits of 24-bit samples. FLAC's level 5 is the default of most encoders. */
const WORKS = /** @type {const} */ ([
  { codec: 'ALAC', bits: 16, flags: '-c:a alac -f ipod' },
  { codec: 'ALAC', bits: 24, flags: '-af volume=0.9 -c:a alac -sample_fmt s32p -f ipod' },
  { codec: 'FLAC', bits: 16, flags: '-compression_level 5 -f flac' },
  { codec: 'FLAC', bits: 24, flags: '-af volume=0.9 -sample_fmt s32 -compression_level 5 -f flac' },
]);

/**
 * @param {import('../race.mjs').Context} context
 * @param {Uint8Array} pcm
 * @param {string} flags
 */
function encode({ folder }, pcm, flags) {
  const path = join(folder, 'lossless');
  const input = `-v error -y -f s16le -ar ${FORMAT.sampleRate} -ac ${FORMAT.channels} -i -`;
  spawnSync('ffmpeg', [...`${input} ${flags}`.split(' '), path], { input: pcm });
  return readFileSync(path);
}

/**
 * Each contestant decodes the bytes of a file. The libraries return all of it as floats, and the programs drop their
 * integers. Timbrel and flac compare the MD5 of a FLAC file, and ffmpeg does not.
 * @type {import('../race.mjs').Suite}
 */
export function alac(context) {
  if (spawnSync('ffmpeg', ['-version']).status !== 0) {
    if (process.env.CI) throw new Error('ffmpeg is missing');
    context.note('ALAC and FLAC are left out, because ffmpeg, which makes their files, is missing.');
    return [];
  }
  if (!context.inNode) context.note('@audio/decode-aac runs in Node only.');
  return WORKS.map(({ codec, bits, flags }) => ({
    title: `${codec} decode, music, 48 kHz stereo, ${bits} bits`,
    async prepare() {
      const pcm = Buffer.concat(Array(COPIES).fill(new Uint8Array(loadAudio(context, FORMAT).buffer)));
      const [file, empty] = [pcm, pcm.subarray(0, 16384)].map((samples) => encode(context, samples, flags));
      const ffmpeg = `-v error -threads 1 -i INPUT -c pcm_s${bits === 16 ? 16 : 32}le -f null -`.split(' ');
      return {
        seconds: pcm.length / (2 * FORMAT.channels * FORMAT.sampleRate),
        runners: {
          Timbrel: () => inHost(context, 'timbrel', 'decodeFile', {}, file),
          ...(codec === 'ALAC' &&
            context.inNode && {
              '@audio/decode-aac': () => inHost(context, 'aac-peers', 'decodeAac', {}, file),
            }),
          ffmpeg: () => command(context, 'ffmpeg', ffmpeg, file, empty),
          ...(codec === 'FLAC' && {
            'native flac': () => command(context, 'flac', ['-s', '-t', 'INPUT'], file, empty),
          }),
        },
      };
    },
  }));
}
