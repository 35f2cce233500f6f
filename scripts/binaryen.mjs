import binaryen from 'binaryen';
import { BuildError } from './project.mjs';

const { Features } = binaryen;
const ALWAYS_INLINED = binaryen.getAlwaysInlineMaxSize();

/** What every engine with SIMD has. Relaxed SIMD is left out, as its results differ between machines. */
const FEATURES = {
  simd: Features.SIMD128,
  'bulk-memory': Features.BulkMemory,
  'bulk-memory-opt': Features.BulkMemoryOpt,
  'sign-ext': Features.SignExt,
  'nontrapping-float-to-int': Features.NontrappingFPToInt,
  'mutable-globals': Features.MutableGlobals,
};

const ALL_FEATURES = Object.values(FEATURES).reduce((all, feature) => all | feature);
export const FEATURE_FLAGS = Object.keys(FEATURES).map((name) => `--enable-${name}`);

/**
 * @template T
 * @param {Uint8Array} wasm
 * @param {(module: binaryen.Module) => T} use
 */
function withModule(wasm, use) {
  const module = binaryen.readBinary(wasm);
  try {
    module.setFeatures(ALL_FEATURES);
    return use(module);
  } finally {
    module.dispose();
  }
}

/**
 * @param {Uint8Array} wasm
 * @param {string} name of an exported constant
 */
export function globalValue(wasm, name) {
  return withModule(wasm, (module) => {
    const { init } = binaryen.getGlobalInfo(
      module.getGlobal(binaryen.getExportInfo(module.getExport(name)).value),
    );
    return Number(/** @type {binaryen.ConstInfo} */ (binaryen.getExpressionInfo(init)).value);
  });
}

/**
 * @param {Uint8Array} wasm
 * @param {(text: string) => string} rewrite
 */
export function rewriteText(wasm, rewrite) {
  binaryen.setDebugInfo(true);
  const module = binaryen.parseText(rewrite(withModule(wasm, (original) => original.emitText())));
  module.setFeatures(ALL_FEATURES);
  try {
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

/**
 * @param {Uint8Array} wasm
 * @param {{ names: boolean, inlineUpTo?: number, alwaysInlineUpTo?: number, exports?: string[], level?: number }} options
 *   With `inlineUpTo`, there is a second round, for what the first has inlined. `exports` are those to keep.
 */
export function optimize(wasm, { names, inlineUpTo, alwaysInlineUpTo = ALWAYS_INLINED, exports, level = 3 }) {
  return withModule(wasm, (module) => {
    for (const { name } of exports ? WebAssembly.Module.exports(new WebAssembly.Module(wasm.slice())) : []) {
      // The linker exports a replaced function under the name of its replacement.
      const plain = name.replace(/^__wrap_/, '');
      const { value } = binaryen.getExportInfo(module.getExport(name));
      if (plain !== name || !exports?.includes(name)) module.removeExport(name);
      if (plain !== name && exports?.includes(plain)) module.addFunctionExport(value, plain);
    }
    binaryen.setOptimizeLevel(level);
    binaryen.setShrinkLevel(0);
    binaryen.setDebugInfo(names);
    binaryen.setAlwaysInlineMaxSize(alwaysInlineUpTo);
    binaryen.setFlexibleInlineMaxSize(inlineUpTo ?? 20);
    // A C compiler has made its own choices, and engines allocate registers worse in huge functions.
    binaryen.setOneCallerInlineMaxSize(inlineUpTo ? -1 : 60);
    // Nothing lives below address 1024, which lets constant offsets move into the loads and stores.
    binaryen.setLowMemoryUnused(true);
    binaryen.setZeroFilledMemory(true);
    module.runPasses(['strip-dwarf', 'strip-producers', 'strip-target-features']);
    module.optimize();
    if (inlineUpTo) module.optimize();
    if (!module.validate()) throw new BuildError('a module uses a wasm feature that is not allowed');
    return module.emitBinary();
  });
}
