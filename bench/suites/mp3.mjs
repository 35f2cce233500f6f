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

/**
 * @param {Int16Array} pcm
 * @param {(typeof WORKS)[number]} work
 */
function encode(pcm, { sampleRate, channels, kilobits }) {
  const format = ['-r', '-s', `${sampleRate / 1000}`, '-m', channels === 1 ? 'm' : 'j'];
  const { stdout } = spawnSync('lame', ['--quiet', ...format, '-b', `${kilobits}`, '-', '-'], {
    input: pcm,
    maxBuffer: 2 ** 30,
  });
  return stdout;
}

/**
 * Each contestant goes from the bytes of a file to floats. The programs drop theirs, and the libraries return them all.
 * @type {import('../race.mjs').Suite}
 */
export function mp3(context) {
  if (spawnSync('lame', ['--version']).status !== 0) {
    if (process.env.CI) throw new Error('lame is missing');
    context.note('MP3 is left out, because lame, which makes its files, is missing.');
    return [];
  }
  if (!context.inNode) context.note('mpg123-decoder runs in Node only.');
  return WORKS.map((work) => ({
    title: `MP3 decode, ${work.kind}, ${work.sampleRate / 1000} kHz ${work.channels === 1 ? 'mono' : 'stereo'}, ${work.kilobits} kbit/s`,
    async prepare() {
      const pcm = loadAudio(context, work);
      const file = Buffer.concat(Array(COPIES).fill(encode(pcm, work)));
      const empty = encode(pcm.subarray(0, 4608), work);
      const ffmpeg = [
        '-v',
        'error',
        '-c:a',
        'mp3float',
        '-f',
        'mp3',
        '-i',
        'INPUT',
        '-c',
        'pcm_f32le',
        '-f',
        'null',
        '-',
      ];
      return {
        seconds: (8 * file.length) / (1000 * work.kilobits),
        runners: {
          Timbrel: () => inHost(context, 'timbrel', 'decodeFile', {}, file),
          ...(context.inNode && {
            'mpg123-decoder': () => inHost(context, 'mp3-peers', 'decodeMp3', {}, file),
          }),
          ffmpeg: () => command(context, 'ffmpeg', ffmpeg, file, empty),
          'native mpg123': () => command(context, 'mpg123', ['-q', '-t', '-e', 'f32', 'INPUT'], file, empty),
        },
      };
    },
  }));
}
