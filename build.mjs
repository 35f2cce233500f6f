// Builds dist/ from a fresh clone, with nothing but Node and npm. Steps whose inputs have not changed
// are skipped.
//
//   --tests   also builds the modules that expose single stages to the tests
//   --names   keeps function names in the wasm, for profiling

import { parseArgs } from 'node:util';
import { installPackages } from './scripts/install.mjs';
import { BuildError, root } from './scripts/project.mjs';

try {
  const { values } = parseArgs({ options: { tests: { type: 'boolean' }, names: { type: 'boolean' } } });
  installPackages(root);
  // The steps import the tools that were just installed.
  const { buildModules } = await import('./scripts/modules.mjs');
  const { compileTypeScript } = await import('./scripts/typescript.mjs');
  await buildModules(values);
  await compileTypeScript();
} catch (error) {
  if (!(error instanceof BuildError)) throw error;
  console.error(`build failed: ${error.message}`);
  process.exitCode = 1;
}
