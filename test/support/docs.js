import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

export const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** Each is its page, its number there, and its code. */
export const blocks = (language) =>
  pages.flatMap((page) =>
    Array.from(
      textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')),
      ([, code], i) => [page, i + 1, code],
    ),
  );

/** The words of each `timbrel` line of an `sh` block that has no pipe. */
export const commands = blocks('sh')
  .flatMap(([, , code]) => code.match(/(?<=^(npx )?timbrel )[^|#\n]+(?=#|$)/gm) ?? [])
  .map((line) => line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')));

export const isStation = ([, , code]) => code.includes('export default');

/** What the lines that end in "// prints: X" have to print. */
export const printedBy = (code) =>
  Array.from(code.matchAll(/\/\/ prints: (.*)/g), ([, line]) => `${line}\n`).join('');
