import { embed } from './embed.mjs';
import { KERNEL_BASE } from './layout.mjs';
import { BuildError, root, write } from './project.mjs';

/**
 * @param {string} entry
 * @param {string[]} flags
 * @param {boolean} names
 */
async function compile(entry, flags, names) {
  const { default: asc } = await import('assemblyscript/asc');
  /** @type {Uint8Array | undefined} */
  let wasm;
  const args = [entry, '--baseDir', root, '--outFile', 'module.wasm', '-O3', '--enable', 'simd'];
  args.push('--runtime', 'stub', '--noAssert', '--use', 'abort=');
  // Warning 112 is about vectors that pass to the host, but is given for calls between files too.
  args.push('--disableWarning', '112');
  const { error, stderr } = await asc.main([...args, ...flags, ...(names ? ['--debug'] : [])], {
    writeFile: (_name, content) => {
      if (typeof content !== 'string') wasm = content;
    },
  });
  if (error || !wasm || stderr.toString() !== '')
    throw new BuildError(`${entry} does not compile.\n${stderr}`);
  // TypeScript's grammar, and so the linter, allows `@inline` on methods only. Plain functions without a
  // loop are inlined here instead.
  const { optimize } = await import('./binaryen.mjs');
  return optimize(wasm, { names, inlineUpTo: 160 });
}

const STANDALONE = ['--memoryBase', '1024'];

/**
 * @param {string} name
 * @param {string} entry
 * @param {boolean} names
 */
export async function shipModule(name, entry, names) {
  // See asm/lc3/dialect.ts.
  const dialect = name === 'lc3plus' ? ['--use', 'LC3PLUS=1'] : [];
  embed(name, await compile(entry, [...STANDALONE, ...dialect], names));
}

/**
 * The one module that is inlined without deflate.
 * @param {string} entry
 * @param {string} output
 */
export async function writeInflater(entry, output) {
  const wasm = Buffer.from(await compile(entry, STANDALONE, false));
  write(output, `export const inflater = { size: ${wasm.length}, base64: '${wasm.toString('base64')}' };\n`);
}

/**
 * @param {string} entry
 * @param {string} output
 */
export async function writeModule(entry, output) {
  write(output, await compile(entry, STANDALONE, false));
}

/**
 * Kernels for a C module, in whose memory they work.
 * @param {string} entry
 * @param {string} output
 */
export async function writeKernels(entry, output) {
  const flags = [
    '--importMemory',
    '--noExportMemory',
    '--zeroFilledMemory',
    '--memoryBase',
    `${KERNEL_BASE}`,
  ];
  write(output, await compile(entry, flags, true));
}
