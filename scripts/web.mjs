// Bundles each worker of timbrel/web into one script. It ships as a string, which no bundler can lose, and as a
// file, for pages whose policy forbids scripts from strings.

import { basename } from 'node:path';
import { build } from 'esbuild';
import { cached } from './cache.mjs';
import { filesIn, root, write } from './project.mjs';

const GENERATED = 'src/web/generated';

export function bundleWorkers() {
  const inputs = [
    ...filesIn('src').filter((path) => !path.startsWith(GENERATED)),
    'bindings',
    'scripts/web.mjs',
  ];
  return cached({ name: 'bundling the workers', inputs, outputs: [GENERATED, 'dist/web'] }, async () => {
    const { outputFiles } = await build({
      absWorkingDir: root,
      entryPoints: filesIn('src/web/workers'),
      outdir: 'dist/web',
      bundle: true,
      minify: true,
      target: 'es2022',
      write: false,
    });
    for (const { path, text } of outputFiles) {
      write(`dist/web/${basename(path)}`, text);
      write(
        `${GENERATED}/${basename(path, '.js')}.ts`,
        `export const script: string = ${JSON.stringify(text)};\n`,
      );
    }
  });
}
