// Whole runs of the command line, start-up and files included.

import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, linkSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadAudio } from '../audio.mjs';
import { MissingPeer } from '../race.mjs';

const BIN = fileURLToPath(new URL('../../dist/src/cli/bin.js', import.meta.url));
const PEAK_MEMORY = new URL('../subjects/peak-memory.mjs', import.meta.url).href;
const FORMAT = /** @type {const} */ ({ kind: 'music', sampleRate: 48000, channels: 2 });

/**
 * @param {string} program
 * @param {string[]} args
 */
function run(program, args) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (error) throw new MissingPeer(`It needs ${program}.`);
  if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
  return { milliseconds: performance.now() - start, stdout };
}

const timbrel = (/** @type {string[]} */ ...args) => run(process.execPath, [BIN, ...args]).milliseconds;

/**
 * A WAV file that has the benchmark's music several times.
 * @param {import('../race.mjs').Context} context
 * @param {number} copies
 */
function music(context, copies) {
  const pcm = loadAudio(context, FORMAT);
  const [raw, path] = [join(context.folder, 'music.raw'), join(context.folder, `music-${copies}.wav`)];
  if (!existsSync(path)) {
    writeFileSync(raw, '');
    for (let i = 0; i < copies; i++) appendFileSync(raw, new Uint8Array(pcm.buffer));
    timbrel('convert', raw, path, '--raw', 's16le:48000:2');
  }
  return { path, seconds: (copies * pcm.length) / 96000 };
}

/** @param {number} copies */
const minutesOf = (/** @type {import('../race.mjs').Context} */ { seconds }, copies) =>
  `${Number(((copies * seconds) / 60).toFixed(1))} minutes`;

/** @type {import('../race.mjs').Suite} */
export function programs(context) {
  if (!context.inNode) return [];
  const [coded, decoded] = ['coded.opus', 'decoded.wav'].map((name) => join(context.folder, name));
  return ['opusenc', 'opusdec'].map((program) => ({
    title: `${program === 'opusenc' ? 'WAV to Ogg Opus' : 'Ogg Opus to WAV'}, ${minutesOf(context, 20)}, whole process`,
    isSlow: true,
    async prepare() {
      const { path, seconds } = music(context, 20);
      if (program === 'opusdec') timbrel('convert', path, coded);
      const files = program === 'opusenc' ? [path, coded] : [coded, decoded];
      return {
        seconds,
        runners: {
          Timbrel: async () => ({ run: async () => timbrel('convert', ...files) }),
          [program]: async () => {
            run(program, ['--version']);
            return { run: async () => run(program, ['--quiet', ...files]).milliseconds };
          },
        },
      };
    },
  }));
}

/** @type {import('../race.mjs').Suite} */
export function scale(context) {
  if (!context.inNode) return [];
  const { folder } = context;
  const best = (/** @type {() => number} */ time) =>
    Math.min(...Array.from({ length: Math.min(context.rounds, 3) }, time));
  const length = {
    title: `WAV to Ogg Opus, ${minutesOf(context, 6)} and ten times that`,
    async read() {
      const [short, long] = [6, 60].map((copies) => {
        const args = [
          '--import',
          PEAK_MEMORY,
          BIN,
          'convert',
          music(context, copies).path,
          join(folder, 'coded.opus'),
        ];
        const { milliseconds, stdout } = run(process.execPath, args);
        return { milliseconds, megabytes: (Number(stdout) / 1024).toFixed(0) };
      });
      return `${(long.milliseconds / short.milliseconds).toFixed(1)} times as long, in ${short.megabytes} and ${long.megabytes} MB`;
    },
  };
  const batch = {
    title: `WAV to Ogg Opus, 8 files of ${minutesOf(context, 6)}, on two cores`,
    async read() {
      if (availableParallelism() < 2) return undefined;
      const { path } = music(context, 6);
      const inputs = Array.from({ length: 8 }, (_, i) => join(folder, `track-${i}.wav`));
      for (const input of inputs) linkSync(path, input);
      const [one, two] = ['1', '2'].map((jobs) =>
        best(() => timbrel('convert', ...inputs, join(folder, 'batch'), '--jobs', jobs)),
      );
      return `${(one / two).toFixed(2)} times as fast as on one`;
    },
  };
  return [length, batch];
}
