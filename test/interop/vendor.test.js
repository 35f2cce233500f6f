import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fetchSource } from '../../scripts/vendor.mjs';
import { ROOT, scratchFolder } from '../support/cli.js';

const path = scratchFolder();
const { opus } = JSON.parse(readFileSync(join(ROOT, 'native/sources.json')));

test('a source with another hash is refused', () => {
  expect(() => fetchSource({ ...opus, integrity: 'sha512-other' }, path('opus'))).toThrow(
    /has the hash sha512-.*pins sha512-other/,
  );
});

test('a download that fails says which library it was for', () => {
  expect(() => fetchSource({ ...opus, package: `file:${path('absent.tgz')}` }, path('opus'))).toThrow(
    /could not download libopus 1.5.2/,
  );
});
