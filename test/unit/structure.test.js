import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { apiReport } from '../support/api.js';
import { ROOT } from '../support/cli.js';

test('the API is that of the report; after a change on purpose, run: npx vitest run structure -u', async () => {
  await expect(apiReport()).toMatchFileSnapshot('../../api-report.txt');
});

/** Each source file, and the files and packages that it imports, types included. */
const imports = new Map(
  ['asm', 'bindings', 'src']
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map(
        (name) => `${folder}/${name.replaceAll('\\', '/')}`,
      ),
    )
    .filter((path) => path.endsWith('.ts') && !path.includes('/generated/'))
    .map((path) => [
      path,
      ts
        .preProcessFile(readFileSync(join(ROOT, path), 'utf8'))
        .importedFiles.map(({ fileName }) =>
          fileName.startsWith('.')
            ? `${posix.join(posix.dirname(path), fileName).replace(/\.js$/, '')}.ts`
            : fileName,
        ),
    ]),
);

const NODE_ONLY = /^(node:|src\/(cli|radio|node)\b|src\/.*-node\.ts)/;

test.each([
  ['asm imports only asm', /^asm/, /^(?!asm\/)/],
  ['the shared kernels import no codec', /^asm\/(dsp|entropy|memory)\//, /^asm\/(?!dsp|entropy|memory)/],
  ['bindings import only bindings', /^bindings/, /^(?!bindings\/)/],
  ['src imports no asm', /^src/, /^asm/],
  [
    'containers import no codec',
    /^src\/containers/,
    /^(?!src\/containers\/|bindings\/)|^bindings\/(lc3|celt|qcelp|theora|vorbis)/,
  ],
  [
    'codecs import only bindings and containers',
    /^src\/codecs/,
    /^(?!src\/(codecs|containers)\/|bindings\/)/,
  ],
  [
    'files import only what lies below them',
    /^src\/files/,
    /^(?!src\/(files|codecs|containers)\/|bindings\/)/,
  ],
  ['nothing imports the command line', /^(?!src\/cli)/, /^src\/cli/],
  ['only the parts for Node import its modules', { test: (path) => !NODE_ONLY.test(path) }, NODE_ONLY],
])('%s', (_, files, forbidden) => {
  const chosen = [...imports].filter(([path]) => files.test(path));
  expect(chosen.length).toBeGreaterThan(5);
  expect(
    chosen.flatMap(([path, all]) =>
      all.filter((each) => forbidden.test(each)).map((each) => `${path} > ${each}`),
    ),
  ).toEqual([]);
});

test('there is no cycle of imports', () => {
  const [seen, cycles] = [new Set(), []];
  function visit(path, trail) {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(' > '));
    if (seen.has(path)) return;
    seen.add(path);
    for (const each of imports.get(path) ?? []) visit(each, [...trail, path]);
  }
  for (const path of imports.keys()) visit(path, []);
  expect(cycles).toEqual([]);
});
