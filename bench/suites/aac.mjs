import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { readAdtsHeader } from '../../dist/src/codecs/aac/head.js';
import { loadAudio } from '../audio.mjs';
import { command, inHost } from '../runners.mjs';

/** A file lasts so many times the benchmark's seconds, so that ffmpeg's start-up, which is taken off, is a small part. */
const COPIES = 4;

/** Each is encoded by both, and decoded from the file that ffmpeg makes. */
const WORKS = /** @type {const} */ ([
  { kind: 'music', sampleRate: 48000, channels: 2, kilobits: 128 },
  { kind: 'music', sampleRate: 48000, channels: 2, kilobits: 256 },
  { kind: 'speech', sampleRate: 44100, channels: 1, kilobits: 64 },
]);

/** Debian has no encoder of HE-AAC, so these are files of the corpus. */
const RECORDED = {
  'HE-AAC decode, music, 44.1 kHz stereo, 64 kbit/s': 'fdk-he-44k-64k.aac',
  'HE-AAC v2 decode, music, 44.1 kHz stereo, 32 kbit/s': 'fdk-hev2-44k-32k.aac',
};
const CORPUS = new URL('../../../shared/corpus/aac/', import.meta.url);

/** @typedef {(typeof WORKS)[number]} Work */

/** @type {(work: Work) => string} */
const describe = ({ kind, sampleRate, channels, kilobits }) =>
  `${kind}, ${sampleRate / 1000} kHz ${channels === 1 ? 'mono' : 'stereo'}, ${kilobits} kbit/s`;

/** @type {(work: Work, input: string, output: string) => string[]} */
const encoderArgs = ({ sampleRate, channels, kilobits }, input, output) =>
  `-v error -f s16le -ar ${sampleRate} -ac ${channels} -i ${input} -c:a aac -b:a ${kilobits}k ${output} -`.split(
    ' ',
  );

/** @type {(pcm: Int16Array, work: Work) => Buffer} */
const encode = (pcm, work) =>
  spawnSync('ffmpeg', encoderArgs(work, '-', '-f adts'), { input: pcm, maxBuffer: 2 ** 30 }).stdout;

/**
 * Each contestant goes from 16-bit samples to packets, and drops them.
 * @param {import('../race.mjs').Context} context
 * @param {Work} work
 */
function encodingContest(context, work) {
  const { sampleRate, channels, kilobits } = work;
  const pcm = loadAudio(context, work);
  const ffmpeg = (/** @type {string} */ coder) => () =>
    command(context, 'ffmpeg', encoderArgs(work, 'INPUT', `-aac_coder ${coder} -f null`), pcm);
  return {
    seconds: pcm.length / channels / sampleRate,
    runners: {
      Timbrel: () =>
        inHost(context, 'timbrel', 'encodeAac', { sampleRate, channels, bitrate: 1000 * kilobits }, pcm),
      ffmpeg: ffmpeg('twoloop'),
      'ffmpeg -aac_coder fast': ffmpeg('fast'),
    },
  };
}

/**
 * Each contestant goes from the bytes of an ADTS file to floats. ffmpeg drops its floats, and the libraries return them all.
 * @param {import('../race.mjs').Context} context
 * @param {Buffer} piece is repeated to make the file
 */
function contest(context, piece) {
  const ends = [0];
  let seconds = 0;
  for (let header = readAdtsHeader(piece); header; header = readAdtsHeader(piece, ends[ends.length - 1])) {
    ends.push(ends[ends.length - 1] + header.bytes);
    seconds += 1024 / header.sampleRate;
  }
  const copies = Math.max(Math.round((COPIES * context.seconds) / seconds), 1);
  const file = Buffer.concat(Array(copies).fill(piece));
  const args = '-v error -f aac -i INPUT -c pcm_f32le -f null -'.split(' ');
  return {
    seconds: copies * seconds,
    runners: {
      Timbrel: () => inHost(context, 'timbrel', 'decodeFile', {}, file),
      ...(context.inNode && {
        '@audio/decode-aac': () => inHost(context, 'aac-peers', 'decodeAac', {}, file),
      }),
      ffmpeg: () => command(context, 'ffmpeg', args, file, piece.subarray(0, ends[4])),
    },
  };
}

/** @type {import('../race.mjs').Suite} */
export function aac(context) {
  const has = (/** @type {boolean} */ isThere, /** @type {string} */ what) => {
    if (!isThere && process.env.CI) throw new Error(`${what} is missing`);
    if (!isThere) context.note(`Rows of AAC are left out, because ${what} is missing.`);
    return isThere;
  };
  if (!context.inNode) context.note('@audio/decode-aac runs in Node only.');
  const works = has(spawnSync('ffmpeg', ['-version']).status === 0, 'ffmpeg') ? WORKS : [];
  const recorded = has(existsSync(CORPUS), '../shared/corpus/aac') ? Object.entries(RECORDED) : [];
  return [
    ...works.map((work) => ({
      title: `AAC-LC encode, ${describe(work)}`,
      prepare: async () => encodingContest(context, work),
    })),
    ...works.map((work) => ({
      title: `AAC-LC decode, ${describe(work)}`,
      prepare: async () => contest(context, encode(loadAudio(context, work), work)),
    })),
    ...recorded.map(([title, name]) => ({
      title,
      prepare: async () => contest(context, readFileSync(new URL(name, CORPUS))),
    })),
  ];
}
