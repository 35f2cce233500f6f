// Builds dist/ from a fresh clone, with nothing but Node and npm. Steps whose inputs have not changed
// are skipped.
//
//   --emscripten   compiles the C with emcc, not with the compiler from npm
//   --tests        also builds the modules that expose single stages to the tests
//   --checked      also builds the modules with bounds checks, for fuzzing
//   --names        keeps function names in the wasm, for profiling

import { parseArgs } from 'node:util';
import { installPackages } from './scripts/install.mjs';
import { BuildError, root } from './scripts/project.mjs';

try {
  const flag = /** @type {const} */ ({ type: 'boolean' });
  const { values } = parseArgs({ options: { emscripten: flag, tests: flag, checked: flag, names: flag } });
  const { emscripten, checked, tests = false, names = false } = values;
  installPackages(root);
  // The steps import the tools that were just installed.
  const { buildChecked, buildModules } = await import('./scripts/modules.mjs');
  const { bundleWorkers } = await import('./scripts/web.mjs');
  const { compileTypeScript } = await import('./scripts/typescript.mjs');
  const { joinForNode } = await import('./scripts/node-chunks.mjs');
  const options = /** @type {const} */ ({ compiler: emscripten ? 'emscripten' : 'clang', tests, names });
  await buildModules(options);
  if (checked) await buildChecked(options);
  await bundleWorkers();
  await compileTypeScript();
  await joinForNode();
} catch (error) {
  if (!(error instanceof BuildError)) throw error;
  console.error(`build failed: ${error.message}`);
  // Other steps may still be running.
  process.exit(1);
}
