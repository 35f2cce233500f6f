import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.js';

test.each([
  ['OpusDecoder', 100_000, 'opus'],
  ['OpusDecoder, OpusEncoder', 260_000, 'opus'],
  ['VorbisDecoder', 45_000, 'vorbis'],
])('%s takes at most %i bytes, bundled and gzipped', (names, budget, subpath) => {
  const stdin = { contents: `export { ${names} } from 'timbrel/${subpath}';`, resolveDir: ROOT };
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(budget);
});
