import { BuildError, root } from './project.mjs';

/**
 * Compiles an entry file, with small helpers inlined.
 * @param {string} entry
 * @param {{ names?: boolean, flags?: string[] }} options
 * @returns {Promise<Uint8Array>}
 */
export async function compileAssemblyScript(entry, { names = false, flags = [] }) {
  const { default: asc } = await import('assemblyscript/asc');
  /** @type {Uint8Array | undefined} */
  let wasm;
  const args = [entry, '--baseDir', root, '--outFile', 'module.wasm', '-O3', '--enable', 'simd'];
  args.push('--runtime', 'stub', '--noAssert', '--use', 'abort=', '--memoryBase', '1024');
  // Warning 112 is about vectors that pass to the host, but is given for calls between files too.
  args.push('--disableWarning', '112');
  const { error, stderr } = await asc.main([...args, ...flags, ...(names ? ['--debug'] : [])], {
    writeFile: (_name, content) => {
      if (typeof content !== 'string') wasm = content;
    },
  });
  if (error || !wasm || stderr.toString() !== '')
    throw new BuildError(`${entry} does not compile.\n${stderr}`);
  return inlineHelpers(wasm, names);
}

/**
 * TypeScript's grammar, and so the linter, allows `@inline` on methods only. Plain functions without
 * a loop are inlined here instead.
 * @param {Uint8Array} wasm
 * @param {boolean} names
 */
async function inlineHelpers(wasm, names) {
  const { optimize } = await import('./binaryen.mjs');
  return optimize(wasm, { names, inlineUpTo: 160 });
}
