// The wasm modules, and what each is built from.

import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cached } from './cache.mjs';
import { shippedFiles } from './embed.mjs';
import { buildOpus } from './opus.mjs';
import { filesIn, root } from './project.mjs';
import { buildVorbis } from './vorbis.mjs';
import { inWorker } from './workers.mjs';

const TOOLS = ['assemblyscript', 'binaryen', 'embed', 'layout'].map((name) => `scripts/${name}.mjs`);
const SHARED = ['asm/memory', 'asm/dsp', 'asm/entropy', 'package-lock.json', ...TOOLS];
/** Those that are AssemblyScript alone. */
const OWN = [
  'lc3',
  'lc3plus',
  'qcelp',
  'celt',
  'pcm',
  'g711',
  'mixer',
  'ogg',
  'flac',
  'flac-encoder',
  'mp3-decoder',
  'mp3-encoder',
  'aac-decoder',
  'aac-encoder',
  'alac-decoder',
  'alac-encoder',
  'vorbis-decoder',
  'theora-decoder',
  'theora-encoder',
];

/**
 * The folders that a module uses besides its own and the shared ones.
 * @type {Record<string, string[]>}
 */
const BORROWED = {
  lc3plus: ['asm/lc3'],
  'mp3-encoder': ['asm/psychoacoustics', 'asm/opus/extrapolate.ts'],
  'aac-encoder': ['asm/psychoacoustics', 'asm/opus/extrapolate.ts'],
  'alac-encoder': ['asm/flac'],
};

/**
 * The module 'vorbis-decoder' starts in asm/vorbis/decoder, and may use all of asm/vorbis but its encoder.
 * @param {string} name
 */
function sourcesOf(name) {
  const isDecoder = name.endsWith('decoder') || name === 'flac';
  const own = filesIn(`asm/${name.split('-')[0]}`).filter(
    (file) => !(isDecoder && file.includes('/encoder/')),
  );
  return {
    entry: `asm/${name.replace('-', '/')}/index.ts`,
    inputs: [...own, ...(BORROWED[name] ?? []), ...SHARED],
  };
}

/** @param {string} name */
async function buildKernels(name) {
  const { entry, inputs } = sourcesOf(name);
  const kernels = `build/${name}-kernels.wasm`;
  await cached({ name: `compiling the kernels of ${name}`, inputs, outputs: [kernels] }, () =>
    inWorker('assemblyscript', 'writeKernels', entry, kernels),
  );
  return kernels;
}

/** An earlier build may have left the files of a module that is gone, which would be compiled and shipped. */
function removeStaleModules() {
  for (const file of filesIn('bindings/generated', 'dist/wasm', 'build/checked')) {
    const [name] = basename(file).split('.');
    if (!OWN.includes(name) && !/^(inflate|opus-.*|vorbis-encoder)$/.test(name)) rmSync(join(root, file));
  }
}

/** @param {import('./native.mjs').Options} options */
export async function buildModules(options) {
  removeStaleModules();
  const { names, tests } = options;
  const stages = 'build/stages.wasm';
  const inflater = { ...sourcesOf('inflate'), output: 'bindings/generated/inflate.ts' };
  const steps = [
    cached({ name: 'compiling the inflater', inputs: inflater.inputs, outputs: [inflater.output] }, () =>
      inWorker('assemblyscript', 'writeInflater', inflater.entry, inflater.output),
    ),
    buildOpus(options, () => buildKernels('opus')),
    buildVorbis(options, () => buildKernels('vorbis-encoder')),
    ...OWN.map((name) => {
      const { entry, inputs } = sourcesOf(name);
      return cached({ name: `compiling ${name}`, inputs, outputs: shippedFiles(name), settings: names }, () =>
        inWorker('assemblyscript', 'shipModule', name, entry, names),
      );
    }),
  ];
  if (tests) {
    const step = {
      name: 'compiling the stages for the tests',
      inputs: [
        'asm/aac',
        'asm/flac',
        'asm/lc3',
        'asm/lc3plus/protection',
        'asm/mp3',
        'asm/psychoacoustics',
        'test/asm',
        ...SHARED,
      ],
      outputs: [stages],
    };
    steps.push(cached(step, () => inWorker('assemblyscript', 'writeModule', 'test/asm/index.ts', stages)));
  }
  await Promise.all(steps);
}

/**
 * All that reads input from outside, with bounds checks. It follows `buildModules`.
 * @param {import('./native.mjs').Options} options
 */
export async function buildChecked({ compiler }) {
  const jobs = [
    ...OWN.filter((name) => name !== 'theora-encoder').map((name) => ({
      name,
      ...sourcesOf(name),
      linked: undefined,
    })),
    { name: 'opus-decoder', ...sourcesOf('opus'), linked: `build/${compiler}/opus-decoder.wasm` },
  ];
  await Promise.all(
    jobs.map(({ inputs, ...job }) => {
      const output = `build/checked/${job.name}.wasm`;
      const step = {
        name: `compiling ${job.name} with checks`,
        inputs: [...inputs, `dist/wasm/${job.name}.wasm`, 'scripts/checked.mjs', 'test/asm/guard.ts'],
        outputs: [output],
      };
      return cached(step, () => inWorker('checked', 'writeChecked', { ...job, output }));
    }),
  );
}
