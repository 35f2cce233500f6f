import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from './cache.mjs';
import { BuildError, root, write } from './project.mjs';

export function compileTypeScript() {
  const inputs = ['src', 'bindings', 'tsconfig.json', 'package-lock.json'];
  const outputs = ['dist/src', 'dist/bindings'];
  return cached({ name: 'compiling TypeScript', inputs, outputs }, () => {
    for (const folder of outputs) rmSync(join(root, folder), { recursive: true, force: true });
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: root, encoding: 'utf8' });
    if (status !== 0) throw new BuildError(`the TypeScript does not compile.\n${stdout}`);
    chmodSync(join(root, 'dist/src/cli/bin.js'), 0o755);
    // Import maps name the subpaths by these shorter paths.
    for (const name of readdirSync(join(root, 'dist/src/entries')).filter((each) => each.endsWith('.js')))
      write(`dist/src/${name}`, `export * from './entries/${name}';\n`);
  });
}
