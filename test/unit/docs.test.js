// Every `js` block of the manual runs, with the files that the examples name. A line that ends in
// "// prints: X" has to print X. Every `timbrel` line of an `sh` block that has no pipe runs too.

import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeAudio } from 'timbrel';
import { beforeAll, expect, test } from 'vitest';
import { node, ROOT, scratchFolder, timbrel } from '../support/cli.js';
import { interleave, synthesize, toInt16 } from '../support/signals.js';

const path = scratchFolder();
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocks = (language) =>
  pages.flatMap((page) =>
    Array.from(
      textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')),
      ([, code], i) => [page, i + 1, code],
    ),
  );

beforeAll(async () => {
  mkdirSync(path('node_modules'));
  symlinkSync(ROOT, path('node_modules/timbrel'), 'junction');
  const audio = { sampleRate: 48000, channelData: [1, 2].map((seed) => synthesize(48000, 3, seed)) };
  writeFileSync(path('in.pcm'), toInt16(interleave(audio.channelData)));
  for (const format of ['wav', 'lc3', 'opus', 'vorbis'])
    writeFileSync(path(`in.${format.replace('vorbis', 'ogg')}`), await encodeAudio(audio, { format }));
});

test.each(blocks('js'))('%s, example %i', (_page, _number, code) => {
  writeFileSync(path('example.mjs'), code);
  const printed = Array.from(code.matchAll(/\/\/ prints: (.*)/g), ([, line]) => `${line}\n`).join('');
  expect(node(['example.mjs'], { cwd: path() })).toMatchObject({ status: 0, stderr: '', text: printed });
});

const commands = blocks('sh').flatMap(
  ([, , code]) => code.match(/(?<=^(npx )?timbrel )[^|#\n]+(?=#|$)/gm) ?? [],
);

test.each(commands)('timbrel %s', (line) => {
  timbrel(
    line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')),
    { cwd: path() },
  );
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  for (const [, target] of textOf(page).matchAll(/]\((?!http)([^)#]+)/g))
    expect(pages).toContain(join(page, '..', target).replaceAll('\\', '/'));
});
