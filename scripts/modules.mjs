// The wasm modules, and what each is built from.

import { cached } from './cache.mjs';
import { shippedFiles } from './embed.mjs';
import { buildOpus } from './opus.mjs';
import { inWorker } from './workers.mjs';

const TOOLS = ['assemblyscript', 'binaryen', 'embed', 'layout'].map((name) => `scripts/${name}.mjs`);
const SHARED = ['asm/memory', 'asm/dsp', 'asm/entropy', 'package-lock.json', ...TOOLS];

/** @param {import('./native.mjs').Options} options */
export async function buildModules(options) {
  const { names, tests } = options;
  const kernels = 'build/opus-kernels.wasm';
  const stages = 'build/stages.wasm';
  const steps = [
    buildOpus(options, async () => {
      const step = { name: "compiling Opus's kernels", inputs: ['asm/opus', ...SHARED], outputs: [kernels] };
      await cached(step, () => inWorker('assemblyscript', 'writeKernels', 'asm/opus/index.ts', kernels));
      return kernels;
    }),
    ...['lc3', 'pcm', 'ogg', 'flac', 'vorbis-decoder'].map((name) => {
      const folder = `asm/${name.replace('-', '/')}`;
      const step = {
        name: `compiling ${name}`,
        inputs: [folder, 'asm/vorbis/block.ts', ...SHARED],
        outputs: shippedFiles(name),
      };
      return cached({ ...step, settings: names }, () =>
        inWorker('assemblyscript', 'shipModule', name, `${folder}/index.ts`, names),
      );
    }),
  ];
  if (tests) {
    const step = {
      name: 'compiling the stages for the tests',
      inputs: ['asm/lc3', 'test/asm', ...SHARED],
      outputs: [stages],
    };
    steps.push(cached(step, () => inWorker('assemblyscript', 'writeModule', 'test/asm/index.ts', stages)));
  }
  await Promise.all(steps);
}
