// From C to a module: compile, link, and merge with the AssemblyScript kernels.

import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cached } from './cache.mjs';
import { shippedFiles } from './embed.mjs';
import { root } from './project.mjs';
import { inWorker, WORKERS } from './workers.mjs';

/**
 * @typedef {{ sources: string[], headers: string[], flags: string[] }} Unit
 * @typedef {object} Compiler
 * @property {(job: Unit & { folder: string }) => Promise<void>} compile
 * @property {(job: { objects: string[], exports: string[], flags: string[], output: string }) => Promise<void>} link
 *
 * @typedef {{ compiler: 'clang' | 'emscripten', names: boolean, tests: boolean }} Options
 */

const TOOLS = ['scripts/clang.mjs', 'scripts/emscripten.mjs', 'scripts/layout.mjs'];
const FEATURES = [
  '-msimd128',
  '-mbulk-memory',
  '-mnontrapping-fptoint',
  '-msign-ext',
  '-mmutable-globals',
  '-mno-reference-types',
  '-mno-multivalue',
];

/**
 * Returns the object files. No two sources have the same base name.
 * @param {string} name
 * @param {Unit} unit
 * @param {Options} options
 */
export async function compileC(name, { sources, headers, flags }, { compiler }) {
  const folder = `build/${compiler}/${name.replaceAll(/\W+/g, '-')}`;
  const step = {
    name: `compiling ${name} with ${compiler}`,
    inputs: [...sources, ...headers, ...TOOLS],
    outputs: [folder],
  };
  await cached({ ...step, settings: flags }, async () => {
    rmSync(join(root, folder), { recursive: true, force: true });
    const shares = Math.min(WORKERS, Math.ceil(sources.length / 8));
    const job = (/** @type {number} */ share) => ({
      sources: sources.filter((_, i) => i % shares === share),
      headers,
      // Fused multiplications would make the bits depend on the compiler's choice.
      flags: [...FEATURES, '-ffp-contract=off', '-fno-math-errno', ...flags],
      folder,
    });
    await Promise.all(
      Array.from({ length: shares }, (_, share) => inWorker(compiler, 'compile', job(share))),
    );
  });
  return sources.map((source) => `${folder}/${basename(source, '.c')}.o`);
}

/**
 * The functions that some glue defines with REPLACE.
 * @param {string[]} sources
 */
export function replacedIn(sources) {
  return sources.flatMap((path) => readFileSync(join(root, path), 'utf8').match(/(?<=REPLACE\()\w+/g) ?? []);
}

/**
 * @param {{ name: string, objects: string[], replaced: string[], exports: string[], kernelExports?: string[], kernels: string, shipped: boolean }} module
 *   Calls of the `replaced` functions go to the glue. One that is not shipped goes to build/, for the tests.
 * @param {Options} options
 */
export async function buildNativeModule(
  { name, objects, replaced, exports, kernelExports = [], kernels, shipped },
  { compiler, names },
) {
  const linked = `build/${compiler}/${name}.wasm`;
  await cached(
    {
      name: `linking ${name} with ${compiler}`,
      inputs: [...objects, ...TOOLS],
      outputs: [linked],
      settings: [exports, replaced],
    },
    () =>
      inWorker(compiler, 'link', {
        objects,
        exports,
        flags: [...FEATURES, ...replaced.map((symbol) => `-Wl,--wrap=${symbol}`)],
        output: linked,
      }),
  );
  const outputs = shipped ? shippedFiles(name) : [`build/${name}.wasm`];
  const inputs = [linked, kernels, 'scripts/merge.mjs', 'scripts/binaryen.mjs', 'scripts/embed.mjs'];
  await cached(
    { name: `adding the kernels to ${name}`, inputs, outputs, settings: [names, kernelExports] },
    () =>
      inWorker('merge', 'merge', {
        name,
        linked,
        kernels,
        exports: [...exports, ...kernelExports],
        names,
        shipped,
      }),
  );
}
