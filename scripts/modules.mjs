// The wasm modules, and what each is built from.

import { compileAssemblyScript } from './assemblyscript.mjs';
import { cached } from './cache.mjs';
import { embed, shippedFiles } from './embed.mjs';
import { write } from './project.mjs';

const TOOLS = ['scripts', 'package-lock.json'];
const SHARED = ['asm/memory', 'asm/dsp', 'asm/entropy', ...TOOLS];

/** @param {{ tests?: boolean, names?: boolean }} options */
export async function buildModules({ tests = false, names = false }) {
  for (const name of ['lc3', 'pcm']) {
    const step = {
      name: `compiling ${name}`,
      inputs: [`asm/${name}`, ...SHARED],
      outputs: shippedFiles(name),
    };
    await cached({ ...step, settings: names }, async () => {
      embed(name, await compileAssemblyScript(`asm/${name}/index.ts`, { names }));
    });
  }
  if (!tests) return;
  const output = 'build/stages.wasm';
  await cached(
    { name: 'compiling the stages for the tests', inputs: ['asm', 'test/asm', ...TOOLS], outputs: [output] },
    async () => {
      write(output, await compileAssemblyScript('test/asm/index.ts', {}));
    },
  );
}
