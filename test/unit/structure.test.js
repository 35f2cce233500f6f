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

const NODE_ONLY = /^(node:|src\/(cli|radio|node)\b|src\/(entries\/(node|radio)|.*-node)\.ts)/;

/** The layers of the file functions, lowest first. Each imports only itself, those before it and the bindings. */
const LAYERS = ['core', 'io', 'metadata', 'pcm', 'codecs', 'formats', 'pipeline'];
const CODEC_FOLDERS = readdirSync(join(ROOT, 'src/codecs')).filter((name) => !name.endsWith('.ts'));
/** The files of a codec that read its headers and packets, and do no signal processing. */
const HEADERS = 'head|bits|coding|frames|packets?|layout|sizes|config|checksums|mistakes';

test.each([
  ['asm imports only asm', /^asm/, /^(?!asm\/)/],
  ['the shared kernels import no codec', /^asm\/(dsp|entropy|memory)\//, /^asm\/(?!dsp|entropy|memory)/],
  ['bindings import only bindings', /^bindings/, /^(?!bindings\/)/],
  ['src imports no asm', /^src/, /^asm/],
  ...LAYERS.map((layer, i) => [
    `${layer} imports only what lies below it`,
    new RegExp(`^src/${layer}/`),
    new RegExp(`^(?!src/(${LAYERS.slice(0, i + 1).join('|')})/|bindings/)`),
  ]),
  [
    "formats import no codec's signal processing",
    /^src\/formats/,
    new RegExp(`^(src/codecs|bindings)/(${CODEC_FOLDERS.join('|')})/(?!(${HEADERS})\\.ts)`),
  ],
  ['only entries and the command line import an entry', /^(?!src\/(entries|cli))/, /^src\/entries/],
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
