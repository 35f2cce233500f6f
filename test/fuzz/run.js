// npm run fuzz -- [TARGET...] [--seconds 600] [--cases N] [--seed 1] [--case N] [--jobs N]

import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';

const FILES = {
  packets: ['lc3', 'lc3plus', 'opus', 'vorbis', 'qcelp', 'celt'],
  video: ['theora'],
  files: ['ogg', 'flac', 'webm', 'plain'],
  mp3: ['mp3'],
  aac: ['aac'],
  alac: ['alac'],
  mp4: ['mp4'],
  caf: ['caf'],
  mpeg: ['mpeg'],
  'mp3-encoder': ['mp3Encoder'],
  'aac-encoder': ['aacEncoder'],
  'lossless-encoders': ['losslessEncoders'],
  live: ['live'],
  text: ['text'],
};
/** For one case, on a build that is several times slower than the real one. */
const MOST_SECONDS = 20;
const MOST_HEAP_MB = 512;

const options = Object.fromEntries(
  ['seconds', 'cases', 'seed', 'case', 'jobs'].map((name) => [name, { type: 'string' }]),
);
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const all = Object.values(FILES).flat();
const queue = positionals.length > 0 ? positionals : [...all];
const seed = Number(values.seed ?? 1);
if (!queue.every((name) => all.includes(name)) || !Object.values(values).every((value) => value > 0)) {
  console.error(`The targets are ${all.join(', ')}, and each option takes a positive number.`);
  process.exit(2);
}

/** Resolves with the number of the last case, and with why it was the last if the worker did not end by itself. */
function runWorker(name, first, seconds, onFind) {
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const file = Object.keys(FILES).find((each) => FILES[each].includes(name));
  const last = Number(values.case ?? values.cases ?? Infinity);
  const worker = new Worker(new URL('worker.js', import.meta.url), {
    workerData: { file, name, seed, first, last, seconds, progress },
    resourceLimits: { maxOldGenerationSizeMb: MOST_HEAP_MB },
  });
  let [seen, stuckSeconds, failure] = [0, 0, undefined];
  const watchdog = setInterval(() => {
    stuckSeconds = seen > 0 && seen === progress[0] ? stuckSeconds + 1 : 0;
    seen = progress[0];
    if (stuckSeconds < MOST_SECONDS) return;
    failure = `A case took more than ${MOST_SECONDS} seconds.`;
    void worker.terminate();
  }, 1000);
  worker.on('message', onFind).on('error', (error) => {
    failure = error.stack;
  });
  return new Promise((resolve) =>
    worker.on('exit', (status) => {
      clearInterval(watchdog);
      resolve({
        number: progress[0],
        refusedPercent: progress[1],
        failure: failure ?? (status === 0 ? undefined : 'A case waits for ever.'),
      });
    }),
  );
}

async function fuzz(name) {
  const kinds = new Set();
  const onFind = ({ number, stack }) => {
    const lines = stack.split('\n').filter((line) => !/guard\/check /.test(line));
    const kind = `${lines[0].slice(0, 30)}${lines[1]}`;
    if (!kinds.has(kind))
      console.log(
        `npm run fuzz -- ${name} --seed ${seed} --case ${number}\n${lines.slice(0, 7).join('\n')}\n`,
      );
    kinds.add(kind);
    process.exitCode = 1;
  };
  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  let result = { number: Number(values.case ?? 1) - 1 };
  do {
    result = await runWorker(name, result.number + 1, Number(values.seconds ?? 600) - elapsed(), onFind);
    if (result.failure)
      onFind({ number: result.number, stack: `${result.failure}\nin case ${result.number}` });
  } while (result.failure && result.number > 0 && !values.case);
  if (result.number === 0 && !result.failure)
    console.log(`${name}: no case has run; it needs the shared corpus or ffmpeg`);
  else
    console.log(
      `${name}: ${result.number} cases in ${Math.round(elapsed())} s, ${result.refusedPercent} % of the calls refused, ${kinds.size} kinds of fault`,
    );
}

await Promise.all(
  Array.from({ length: Number(values.jobs ?? availableParallelism()) }, async () => {
    while (queue.length > 0) await fuzz(queue.shift());
  }),
);
