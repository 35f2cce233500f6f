// Bundles each worker of timbrel/web into one script. It ships as a string, which no bundler can lose, and as a
// file, for pages whose policy forbids scripts from strings.

import { basename, join } from 'node:path';
import { build } from 'rolldown';
import { cached } from './cache.mjs';
import { toAscii } from './node-chunks.mjs';
import { filesIn, root, write } from './project.mjs';

const GENERATED = 'src/web/generated';

export function bundleWorkers() {
  const inputs = [
    ...filesIn('src').filter((path) => !path.startsWith(GENERATED)),
    'bindings',
    'scripts/web.mjs',
  ];
  return cached({ name: 'bundling the workers', inputs, outputs: [GENERATED, 'dist/web'] }, async () => {
    for (const path of filesIn('src/web/workers')) {
      const { output } = await build({
        input: join(root, path),
        transform: { target: 'es2022' },
        optimization: { inlineConst: true },
        output: { format: 'iife', codeSplitting: false, minify: true, comments: false, strict: true },
        write: false,
      });
      const [name, text] = [basename(path, '.ts'), toAscii(output[0].code)];
      write(`dist/web/${name}.js`, text);
      write(`${GENERATED}/${name}.ts`, `export const script: string = ${JSON.stringify(text)};\n`);
    }
  });
}
