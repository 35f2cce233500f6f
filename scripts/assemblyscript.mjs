import { embed } from './embed.mjs';
import { KERNEL_BASE } from './layout.mjs';
import { BuildError, root, write } from './project.mjs';

/**
 * @param {string} entry
 * @param {string[]} flags
 * @param {(file: string, base: string) => string | null} [readFile]
 */
async function runCompiler(entry, flags, readFile) {
  const { default: asc } = await import('assemblyscript/asc');
  /** @type {Uint8Array | undefined} */
  let wasm;
  const args = [entry, '--baseDir', root, '--outFile', 'module.wasm', '--enable', 'simd'];
  args.push('--runtime', 'stub', '--noAssert', '--use', 'abort=');
  // Warning 112 is about vectors that pass to the host, but is given for calls between files too.
  args.push('--disableWarning', '112');
  const { error, stderr } = await asc.main([...args, ...flags], {
    readFile,
    writeFile: (_name, content) => {
      if (typeof content !== 'string') wasm = content;
    },
  });
  if (error || !wasm || stderr.toString() !== '')
    throw new BuildError(`${entry} does not compile.\n${stderr}`);
  return wasm;
}

/** @type {typeof runCompiler} */
export const compileUnoptimized = (entry, flags, readFile) =>
  runCompiler(entry, [...flags, '--debug'], readFile);

/**
 * @param {string} entry
 * @param {string[]} flags
 * @param {boolean} names
 */
async function compile(entry, flags, names) {
  const wasm = await runCompiler(entry, ['-O3', ...flags, ...(names ? ['--debug'] : [])]);
  // TypeScript's grammar, and so the linter, allows `@inline` on methods only. Plain functions without a
  // loop are inlined here instead.
  const { optimize } = await import('./binaryen.mjs');
  return optimize(wasm, { names, inlineUpTo: 160 });
}

const STANDALONE = ['--memoryBase', '1024'];
/** For kernels of a C module, in whose memory they work. */
export const KERNELS = [
  '--importMemory',
  '--noExportMemory',
  '--zeroFilledMemory',
  '--memoryBase',
  `${KERNEL_BASE}`,
];

/**
 * The flags of a module with no C. For LC3plus's, see asm/lc3/dialect.ts.
 * @param {string} name
 */
export const standalone = (name) => [...STANDALONE, ...(name === 'lc3plus' ? ['--use', 'LC3PLUS=1'] : [])];

/**
 * @param {string} name
 * @param {string} entry
 * @param {boolean} names
 */
export async function shipModule(name, entry, names) {
  await embed(name, await compile(entry, standalone(name), names));
}

/**
 * The one module that is inlined without deflate. Every subpath carries it, so it is compiled for size.
 * @param {string} entry
 * @param {string} output
 */
export async function writeInflater(entry, output) {
  const wasm = Buffer.from(await runCompiler(entry, ['-Os', ...STANDALONE]));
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
 * @param {string} entry
 * @param {string} output
 */
export async function writeKernels(entry, output) {
  write(output, await compile(entry, KERNELS, true));
}
