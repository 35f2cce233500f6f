// The C compiler from npm. It runs in a file system of its own, which is filled from the project.

import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { commands, Exit } from '@yowasp/clang';
import { INITIAL_BYTES, MAX_BYTES, STACK_BYTES } from './layout.mjs';
import { BuildError, filesIn, root, write } from './project.mjs';

/** @typedef {import('@yowasp/clang').Tree} Tree */

/**
 * @param {string[]} args
 * @param {string[]} inputs
 * @returns {Promise<Tree>}
 */
async function clang(args, inputs) {
  /** @type {Tree} */
  const tree = {};
  for (const path of inputs) {
    let folder = tree;
    for (const name of path.split('/').slice(0, -1)) {
      folder[name] ??= {};
      folder = /** @type {Tree} */ (folder[name]);
    }
    folder[basename(path)] = new Uint8Array(readFileSync(join(root, path)));
  }
  let log = '';
  const note = (/** @type {Uint8Array | null} */ bytes) => {
    if (bytes) log += Buffer.from(bytes);
  };
  try {
    // A call with no arguments loads the compiler, and only such a call can be kept quiet about it.
    await commands.clang(undefined, {}, { fetchProgress() {} });
    const files = await commands.clang(args, tree, { stdout: note, stderr: note });
    if (log) console.error(log);
    return files ?? {};
  } catch (error) {
    throw error instanceof Exit ? new BuildError(`the C does not compile.\n${log}`) : error;
  }
}

/** @type {import('./native.mjs').Compiler['compile']} */
export async function compile({ sources, headers, flags, folder }) {
  const inputs = [
    ...sources,
    ...filesIn(...headers).filter((path) => path.endsWith('.h') || headers.includes(path)),
  ];
  const files = await clang([...flags, '-c', ...sources], inputs);
  for (const name of sources.map((source) => `${basename(source, '.c')}.o`)) {
    write(`${folder}/${name}`, /** @type {Uint8Array} */ (files[name]));
  }
}

/** @type {import('./native.mjs').Compiler['link']} */
export async function link({ objects, exports, flags, output }) {
  // With the stack first, an overflow traps and overwrites nothing. There are no constructors, but unless
  // their caller is exported, the linker wraps every export in it.
  const options = [
    '--no-entry',
    '--stack-first',
    `-z,stack-size=${STACK_BYTES}`,
    `--initial-memory=${INITIAL_BYTES}`,
  ];
  options.push(
    `--max-memory=${MAX_BYTES}`,
    ...[...exports, '__heap_base', '__wasm_call_ctors'].map((name) => `--export=${name}`),
  );
  const files = await clang(
    [...flags, '-O3', '-nostartfiles', `-Wl,${options.join(',')}`, ...objects, '-o', 'linked.wasm'],
    objects,
  );
  write(output, /** @type {Uint8Array} */ (files['linked.wasm']));
}
