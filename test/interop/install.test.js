// The package as users get it: packed, or from a git URL, and installed outside the checkout.

import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { encodeWav } from 'timbrel/wav';
import { expect, test } from 'vitest';
import { npm } from '../../scripts/project.mjs';
import { node, ROOT, scratchFolder } from '../support/cli.js';
import { tool } from '../support/peers.js';
import { synthesize } from '../support/signals.js';

const path = scratchFolder();

function installAndUse(name, ...source) {
  const cwd = path(name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{}');
  npm(['install', '--no-audit', '--no-fund', ...source], cwd);
  writeFileSync(join(cwd, 'in.wav'), encodeWav({ sampleRate: 16000, channelData: [synthesize(16000, 1)] }));
  tool(join(cwd, 'node_modules/.bin/timbrel'), ['convert', 'in.wav', 'out.lc3'], { cwd });
  expect(readFileSync(join(cwd, 'out.lc3')).length).toBe(18 + 101 * 42);

  const use = `const packet = new lc3.Lc3Encoder({ sampleRate: 16000 }).encode(new Int16Array(160));
    console.log(packet.length, new lc3.Lc3Decoder({ sampleRate: 16000 }).decode(packet).length);`;
  expect(
    node(['--input-type=module', '-e', `import * as lc3 from 'timbrel/lc3'; ${use}`], { cwd }).text,
  ).toBe('40 160\n');
  expect(node(['-e', `const lc3 = require('timbrel/lc3'); ${use}`], { cwd }).text).toBe('40 160\n');
  return cwd;
}

test('from npm pack, with scripts off, and with types that compile', () => {
  const [{ filename }] = JSON.parse(npm(['pack', '--json', '--pack-destination', path()], ROOT));
  const cwd = installAndUse('packed', '--ignore-scripts', path(filename));
  for (const library of ['opus', 'vorbis', 'ogg'])
    expect(readFileSync(join(cwd, `node_modules/timbrel/dist/licences/${library}.txt`), 'utf8')).toMatch(
      /Xiph.Org/i,
    );
  const subpaths = Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'))).exports).filter(
    (name) => !/\.\w/.test(name),
  );
  writeFileSync(
    join(cwd, 'use.mts'),
    subpaths.map((name, i) => `export * as m${i} from 'timbrel${name.slice(1)}';`).join('\n'),
  );
  const tsc = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'use.mts',
  ];
  expect(node(tsc, { cwd })).toMatchObject({ status: 0, text: '' });
});

test('from a git URL, which builds it', { timeout: 900_000 }, () => {
  const files = tool('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: ROOT })
    .toString()
    .split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), path('repository', file));
  const git = (...args) =>
    tool('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], {
      cwd: path('repository'),
    });
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--message', 'Snapshot');
  installAndUse('cloned', `git+${pathToFileURL(path('repository'))}`);
});
