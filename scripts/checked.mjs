// The build for fuzzing: the same modules, with a check before every access to memory. See test/asm/guard.ts.

import { readFileSync } from 'node:fs';
import { dirname, join, posix, relative } from 'node:path';
import { compileUnoptimized, KERNELS, standalone } from './assemblyscript.mjs';
import { optimize, rewriteText } from './binaryen.mjs';
import { relabel } from './embed.mjs';
import { mergeFiles } from './merge.mjs';
import { BuildError, root, write } from './project.mjs';

const GUARD = 'test/asm/guard';
const GUARD_EXPORTS = ['check', 'checkAllMargins', 'liveBlocks'];
/** Twice that of the guard, and room for rounding. */
const FENCES = 2064;
const UNCHECKED = /^\S*(test\/asm\/guard|asm\/memory\/heap)/;

/**
 * Gives a source file the guard's allocator, and its static buffers their fences.
 * @param {string} path
 * @param {string} source
 * @param {string} entry
 */
function withGuard(path, source, entry) {
  if (!path.startsWith('asm/') || /^asm\/memory\/(heap|views)/.test(path)) return source;
  const guard = posix.relative(dirname(path), GUARD);
  const fenced = source
    .replaceAll(/'[./]*memory\/heap'/g, `'${guard}'`)
    .replaceAll(
      /memory\.data\(((?:[^(),]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))+)(?:,[\d\s,]*)?\)/g,
      `fenced(memory.data(($1) + ${FENCES}, 16), $1)`,
    );
  const exports = path === entry ? `export { ${GUARD_EXPORTS} } from '${guard}';` : '';
  return `import { fenced } from '${guard}';${fenced}${exports}`;
}

/**
 * The function that stands in for a load or a store.
 * @param {string} instruction with its offset, alignment and lane
 * @param {string} name
 */
function checkedAccess(instruction, name) {
  const [, type, kind, bits = type.slice(1), lanes = '1'] = /** @type {string[]} */ (
    /^(\w+)\.(load|store)(\d+)?(?:x(\d+))?/.exec(instruction)
  );
  const offset = /offset=(\d+)/.exec(instruction)?.[1] ?? 0;
  const writes = kind === 'store';
  const takesValue = writes || instruction.includes('_lane');
  const bytes = (Number(bits) * Number(lanes)) / 8;
  // The test of the guard's `check`, for the first and the last byte, in a form that is inlined.
  const allows = (/** @type {number} */ byte) => {
    const address = `(i32.add (local.get 0) (i32.const ${Number(offset) + byte}))`;
    const state = `(i32.load8_u (i32.add (global.get $${GUARD}/shadow) (i32.shr_u ${address} (i32.const 4))))`;
    return writes
      ? `(i32.lt_u (i32.and ${address} (i32.const 15)) (i32.and ${state} (i32.const 31)))`
      : `(i32.ne ${state} (i32.const 0))`;
  };
  return `(func ${name} (param i32) ${takesValue ? `(param ${type})` : ''} ${writes ? '' : `(result ${type})`}
    (if (i32.eqz (i32.and ${allows(0)} ${allows(bytes - 1)})) (then (unreachable)))
    (${instruction} (local.get 0) ${takesValue ? '(local.get 1)' : ''}))`;
}

/** @param {string} text of a module */
function addChecks(text) {
  const check = /\(export "check" \(func (\S+?)\)\)/.exec(text)?.[1];
  if (!check) throw new BuildError('the checked build has no guard');
  const bulk = (/** @type {string} */ kind, /** @type {string} */ more) =>
    `(func $checked.${kind} (param i32 i32 i32) (call ${check} (local.get 0) (local.get 2) (i32.const 1)) ${more}
      (memory.${kind} (local.get 0) (local.get 1) (local.get 2)))`;
  const added = [bulk('fill', ''), bulk('copy', `(call ${check} (local.get 1) (local.get 2) (i32.const 0))`)];
  /** @type {Map<string, string>} */
  const names = new Map();
  const nameOf = (/** @type {string} */ instruction) => {
    if (!names.has(instruction)) {
      const name = `$checked.${instruction.replaceAll(' ', '.')}`;
      names.set(instruction, name);
      added.push(checkedAccess(instruction, name));
    }
    return names.get(instruction);
  };
  const functions = text
    .split('\n (func ')
    .map((code, i) =>
      i === 0 || UNCHECKED.test(code)
        ? code
        : code
            .replaceAll(/\((\w+\.(?:load|store).*)/g, (_, instruction) => `(call ${nameOf(instruction)}`)
            .replaceAll(/\(memory\.(copy|fill)/g, (_, kind) => `(call $checked.${kind}`),
    );
  return functions.join('\n (func ').replace(/\)\s*$/, () => `${added.join('\n')})`);
}

/**
 * Nothing is optimized before the checks are in, so that each function still has its own accesses.
 * @param {{ name: string, entry: string, linked?: string, output: string }} job `linked` is the module's C.
 */
export async function writeChecked({ name, entry, linked, output }) {
  const readFile = (/** @type {string} */ file, /** @type {string} */ base) => {
    const path = relative(root, join(base, file)).replaceAll('\\', '/');
    try {
      return withGuard(path, readFileSync(join(root, path), 'utf8'), entry);
    } catch {
      return null;
    }
  };
  let wasm = await compileUnoptimized(entry, linked ? KERNELS : standalone(name), readFile);
  if (linked) {
    write(output, wasm);
    wasm = mergeFiles(name, linked, output);
  }
  const shipped = new WebAssembly.Module(readFileSync(join(root, `dist/wasm/${name}.wasm`)));
  const exports = [...WebAssembly.Module.exports(shipped).map((each) => each.name), ...GUARD_EXPORTS];
  write(
    output,
    relabel(
      optimize(rewriteText(wasm, addChecks), { names: true, exports, alwaysInlineUpTo: 50, level: 2 }),
      shipped,
    ),
  );
}
