// Joins a linked C module and its kernels, which import its memory, into one module with no imports.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FEATURE_FLAGS, globalValue, optimize } from './binaryen.mjs';
import { embed } from './embed.mjs';
import { KERNEL_BASE } from './layout.mjs';
import { BuildError, root, write } from './project.mjs';

/** What bindings/heap.ts needs of every module. */
const COMMON_EXPORTS = ['memory', 'allocate', 'release', 'readPcm', 'writePcm', 'clipPcm'];

/**
 * @param {string} name
 * @param {string} linked
 * @param {string} kernels
 * @returns {Uint8Array}
 */
export function mergeFiles(name, linked, kernels) {
  const end = globalValue(readFileSync(join(root, linked)), '__heap_base');
  if (end > KERNEL_BASE)
    throw new BuildError(
      `the C of ${name} reaches address ${end}, but the kernels' data starts at ${KERNEL_BASE}`,
    );

  const merged = `${kernels}.in-${name}`;
  const args = [
    join(root, 'node_modules/binaryen/bin/wasm-merge'),
    linked,
    'env',
    kernels,
    'kernels',
    '-g',
    '-o',
    merged,
  ];
  const { status, stderr } = spawnSync(process.execPath, [...args, ...FEATURE_FLAGS], {
    cwd: root,
    encoding: 'utf8',
  });
  if (status !== 0) throw new BuildError(`${name} and its kernels do not merge.\n${stderr}`);
  return readFileSync(join(root, merged));
}

/** @param {{ name: string, linked: string, kernels: string, exports: string[], names: boolean, shipped: boolean }} job */
export async function merge({ name, linked, kernels, exports, names, shipped }) {
  const wasm = optimize(mergeFiles(name, linked, kernels), {
    names,
    exports: [...COMMON_EXPORTS, ...exports],
    level: shipped ? 3 : 1,
  });
  // This fails if the kernels' data does not fit the initial memory.
  const instance = new WebAssembly.Instance(new WebAssembly.Module(wasm.slice()));
  const absent = [...COMMON_EXPORTS, ...exports].find((symbol) => !(symbol in instance.exports));
  if (absent) throw new BuildError(`${name} does not export ${absent}`);
  if (shipped) await embed(name, wasm);
  else write(`build/${name}.wasm`, wasm);
}
