// Turns a module into what the package ships: a .wasm file, and the same bytes inlined in source.

import { createHash } from 'node:crypto';
import { BuildError, write } from './project.mjs';

/** @param {string} name */
export function shippedFiles(name) {
  return [`dist/wasm/${name}.wasm`, `bindings/generated/${name}.ts`];
}

/**
 * Appends a custom section that `useModule` knows the module by.
 * @param {Uint8Array} wasm
 * @param {string} label
 */
function withLabel(wasm, label) {
  const section = Buffer.from(`\x07timbrel${label}`, 'latin1');
  return Buffer.concat([wasm, Uint8Array.of(0, section.length), section]);
}

/**
 * Lets another build of a module pass for the one that ships.
 * @param {Uint8Array} wasm
 * @param {WebAssembly.Module} shipped
 */
export function relabel(wasm, shipped) {
  return withLabel(wasm, Buffer.from(WebAssembly.Module.customSections(shipped, 'timbrel')[0]).toString());
}

/**
 * @param {string} name
 * @param {Uint8Array} wasm
 */
export async function embed(name, wasm) {
  const digest = createHash('sha256').update(wasm).digest('hex').slice(0, 12);
  const labelled = withLabel(wasm, `${name} ${digest}`);
  const [needed] = WebAssembly.Module.imports(new WebAssembly.Module(labelled));
  if (needed)
    throw new BuildError(`module ${name} imports ${needed.module}.${needed.name}, and must import nothing`);

  const [wasmPath, sourcePath] = shippedFiles(name);
  // Zopfli writes ordinary deflate, about 4 % smaller than zlib's best.
  const { default: zopfli } = await import('@gfx/zopfli');
  const deflated = Buffer.from(await zopfli.deflateAsync(labelled, { numiterations: 15 })).toString('base64');
  write(wasmPath, labelled);
  write(
    sourcePath,
    `import type { PackedModule } from '../module.js';\n\n` +
      `export const packed: PackedModule = {\n` +
      `  name: '${name}',\n  digest: '${digest}',\n  size: ${labelled.length},\n  deflated: '${deflated}',\n};\n`,
  );
}
