// Paths and messages that all build steps share.

import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** A failure whose message says it all, so that it needs no stack trace. */
export class BuildError extends Error {}

/**
 * Progress goes to stderr, because `npm pack --json` runs the build and owns stdout.
 * @param {string} message
 */
export function say(message) {
  console.error(`build: ${message}`);
}

/**
 * The files at or below the given paths, relative to the root and in a fixed order.
 * @param {string[]} paths
 * @returns {string[]}
 */
export function filesIn(...paths) {
  return paths.flatMap((path) => {
    const full = join(root, path);
    if (!existsSync(full)) return [];
    if (!statSync(full).isDirectory()) return [path];
    return filesIn(
      ...readdirSync(full)
        .sort()
        .map((name) => `${path}/${name}`),
    );
  });
}

/**
 * @param {string} path relative to the root
 * @param {string | Uint8Array} content
 */
export function write(path, content) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), content);
}

/**
 * Runs npm, and returns what it printed.
 * @param {string[]} args plain words: on Windows they pass through a shell
 * @param {string} cwd
 */
export function npm(args, cwd) {
  // Under `npm install -g` or `npm pack --dry-run`, these settings would be inherited.
  const inherited = /^npm_config_(global|prefix|location|dry_run|json|pack_destination|omit|offline)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  const result = spawnSync('npm', args, { cwd, env, encoding: 'utf8', shell: process.platform === 'win32' });
  if (result.status !== 0) {
    throw new BuildError(`npm ${args.join(' ')} did not succeed.\n${result.stderr ?? result.error?.message}`);
  }
  return result.stdout;
}
