import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, say } from './project.mjs';

/**
 * @param {string} folder
 * @returns {{ version?: string, devDependencies?: Record<string, string> }}
 */
function manifestOf(folder) {
  const path = join(folder, 'package.json');
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}

/**
 * Runs `npm ci` in a folder unless its pinned packages are there already.
 * @param {string} folder
 */
export function installPackages(folder) {
  const wanted = Object.entries(manifestOf(folder).devDependencies ?? {});
  if (wanted.every(([name, version]) => manifestOf(join(folder, 'node_modules', name)).version === version))
    return;
  say('installing packages');
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], folder);
}
