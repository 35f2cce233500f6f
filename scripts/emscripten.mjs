// The same two steps with Emscripten's `emcc`, standalone and with no JavaScript glue.

import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { INITIAL_BYTES, MAX_BYTES, STACK_BYTES } from './layout.mjs';
import { BuildError, root } from './project.mjs';

/**
 * @param {string[]} args
 * @param {string} output
 */
function emcc(args, output) {
  mkdirSync(dirname(join(root, output)), { recursive: true });
  const { status, stderr, error } = spawnSync('emcc', [...args, '-o', output], {
    cwd: root,
    encoding: 'utf8',
    shell: process.platform === 'win32',
  });
  if (error)
    throw new BuildError(
      '--emscripten needs emcc on the PATH. Without the flag, the build uses a compiler from npm.',
    );
  if (status !== 0) throw new BuildError(`emcc did not succeed.\n${stderr}`);
}

/** Emscripten 3.1.6's vectoriser makes libvorbis code other packets. The kernels hold what needs vectors. */
const SCALAR = ['-fno-vectorize', '-fno-slp-vectorize'];

/** @type {import('./native.mjs').Compiler['compile']} */
export async function compile({ sources, flags, folder }) {
  for (const source of sources)
    emcc([...flags, ...SCALAR, '-c', source], `${folder}/${basename(source, '.c')}.o`);
}

/** @type {import('./native.mjs').Compiler['link']} */
export async function link({ objects, exports, flags, output }) {
  const settings = [
    'STANDALONE_WASM',
    'ALLOW_MEMORY_GROWTH',
    'MALLOC=none',
    'ERROR_ON_UNDEFINED_SYMBOLS=0',
    `TOTAL_STACK=${STACK_BYTES}`,
  ];
  settings.push(`INITIAL_MEMORY=${INITIAL_BYTES}`, `MAXIMUM_MEMORY=${MAX_BYTES}`);
  const exported = [...exports, '__heap_base'].map((name) => `-Wl,--export=${name}`);
  // Binaryen runs after the merge, so Emscripten's own pass is left out.
  emcc(
    [
      ...flags,
      '-O0',
      '-sASSERTIONS=0',
      '--no-entry',
      ...settings.map((setting) => `-s${setting}`),
      ...exported,
      ...objects,
    ],
    output,
  );
}
