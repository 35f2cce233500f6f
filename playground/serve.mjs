// npm run playground -- [--port N]

import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { context } from 'esbuild';

const { values } = parseArgs({ options: { port: { type: 'string' } } });
const folder = fileURLToPath(new URL('.', import.meta.url));
const bundler = await context({
  absWorkingDir: folder,
  entryPoints: ['main.ts', 'worker.ts'],
  outdir: 'built',
  bundle: true,
  splitting: true,
  format: 'esm',
  write: false,
});
const { port } = await bundler.serve({
  host: '127.0.0.1',
  servedir: folder,
  ...(values.port && { port: Number(values.port) }),
});
console.log(`The playground is at http://127.0.0.1:${port}/`);
