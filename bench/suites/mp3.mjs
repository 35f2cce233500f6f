import { spawnSync } from 'node:child_process';
import { loadAudio } from '../audio.mjs';
import { command, inHost } from '../runners.mjs';

/** So that the start-up of a program, which is taken off, is a small part of its time. */
const COPIES = 4;

const WORKS = /** @type {const} */ ([
  { kind: 'music', sampleRate: 48000, channels: 2, kilobits: 128 },
  { kind: 'music', sampleRate: 48000, channels: 2, kilobits: 320 },
  { kind: 'speech', sampleRate: 44100, channels: 1, kilobits: 64 },
]);

/** @typedef {(typeof WORKS)[number]} Work */

/** @type {(work: Work) => string} */
const titleOf = (work) =>
  `${work.kind}, ${work.sampleRate / 1000} kHz ${work.channels === 1 ? 'mono' : 'stereo'}, ${work.kilobits} kbit/s`;

/** @type {(work: Work, input: string, output: string) => string[]} */
const lameArgs = ({ sampleRate, channels, kilobits }, input, output) =>
  `--quiet --noreplaygain -r -s ${sampleRate / 1000} -m ${channels === 1 ? 'm' : 'j'} -b ${kilobits} ${input} ${output}`.split(
    ' ',
  );

/** @type {(pcm: Int16Array, work: Work) => Buffer} */
const encode = (pcm, work) =>
  spawnSync('lame', lameArgs(work, '-', '-'), { input: pcm, maxBuffer: 2 ** 30 }).stdout;

/**
 * Each contestant goes from samples to frames in CBR, and drops them. LAME is spared its measuring of the loudness.
 * @param {import('../race.mjs').Context} context
 * @param {Work} work
 */
function encodingContest(context, work) {
  const { sampleRate, channels, kilobits } = work;
  const pcm = loadAudio(context, work);
  const ffmpeg = `-v error -f s16le -ar ${sampleRate} -ac ${channels} -i INPUT -c:a libmp3lame -b:a ${kilobits}k -f null -`;
  return {
    seconds: pcm.length / channels / sampleRate,
    runners: {
      Timbrel: () =>
        inHost(context, 'timbrel', 'encodeMp3', { sampleRate, channels, bitrate: 1000 * kilobits }, pcm),
      ...(context.inNode && {
        'wasm-media-encoders': () => inHost(context, 'mp3-peers', 'encodeMp3', work, pcm),
      }),
      ffmpeg: () => command(context, 'ffmpeg', ffmpeg.split(' '), pcm),
      'native lame': () => command(context, 'lame', lameArgs(work, 'INPUT', '/dev/null'), pcm),
    },
  };
}

/**
 * Each contestant goes from the bytes of a file to floats. The programs drop theirs, and the libraries return them all.
 * @param {import('../race.mjs').Context} context
 * @param {Work} work
 */
function decodingContest(context, work) {
  const pcm = loadAudio(context, work);
  const file = Buffer.concat(Array(COPIES).fill(encode(pcm, work)));
  const empty = encode(pcm.subarray(0, 4608), work);
  const ffmpeg = '-v error -c:a mp3float -f mp3 -i INPUT -c pcm_f32le -f null -'.split(' ');
  return {
    seconds: (8 * file.length) / (1000 * work.kilobits),
    runners: {
      Timbrel: () => inHost(context, 'timbrel', 'decodeFile', {}, file),
      ...(context.inNode && { 'mpg123-decoder': () => inHost(context, 'mp3-peers', 'decodeMp3', {}, file) }),
      ffmpeg: () => command(context, 'ffmpeg', ffmpeg, file, empty),
      'native mpg123': () => command(context, 'mpg123', ['-q', '-t', '-e', 'f32', 'INPUT'], file, empty),
    },
  };
}

/** @type {import('../race.mjs').Suite} */
export function mp3(context) {
  if (spawnSync('lame', ['--version']).status !== 0) {
    if (process.env.CI) throw new Error('lame is missing');
    context.note('MP3 is left out, because lame, which makes its files, is missing.');
    return [];
  }
  if (!context.inNode) context.note("MP3's peers from npm run in Node only.");
  return Object.entries({ encode: encodingContest, decode: decodingContest }).flatMap(
    ([direction, contest]) =>
      WORKS.map((work) => ({
        title: `MP3 ${direction}, ${titleOf(work)}`,
        prepare: async () => contest(context, work),
      })),
  );
}
