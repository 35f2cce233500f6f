import binaryen from 'binaryen';
import { BuildError } from './project.mjs';

const { Features } = binaryen;

/** What every engine with SIMD has. Relaxed SIMD is left out, as its results differ between machines. */
const FEATURES =
  Features.SIMD128 |
  Features.BulkMemory |
  Features.BulkMemoryOpt |
  Features.SignExt |
  Features.NontrappingFPToInt |
  Features.MutableGlobals;

/**
 * @param {Uint8Array} wasm
 * @param {{ names: boolean, inlineUpTo: number }} options
 */
export function optimize(wasm, { names, inlineUpTo }) {
  const module = binaryen.readBinary(wasm);
  try {
    module.setFeatures(FEATURES);
    binaryen.setOptimizeLevel(3);
    binaryen.setShrinkLevel(0);
    binaryen.setDebugInfo(names);
    binaryen.setFlexibleInlineMaxSize(inlineUpTo);
    // Nothing lives below address 1024, which lets constant offsets move into the loads and stores.
    binaryen.setLowMemoryUnused(true);
    binaryen.setZeroFilledMemory(true);
    module.optimize();
    module.optimize();
    if (!module.validate()) throw new BuildError('a module uses a wasm feature that is not allowed');
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}
