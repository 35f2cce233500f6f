// Stages the reference C, unmodified, from the npm packages that native/sources.json pins.

import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { extract } from 'tar';
import { cached } from './cache.mjs';
import { BuildError, npm, root } from './project.mjs';

/** @typedef {{ library: string, package: string, folder: string, integrity: string, licence: string }} Source */

/**
 * `npm pack` runs no install script.
 * @param {Source} source
 * @param {string} target
 */
export function fetchSource(source, target) {
  const folder = mkdtempSync(join(tmpdir(), 'timbrel-source-'));
  try {
    try {
      npm(['pack', source.package, '--ignore-scripts', '--prefer-offline', '--loglevel=error'], folder);
    } catch (error) {
      const reason = /** @type {Error} */ (error).message;
      throw new BuildError(
        `could not download ${source.library}. Check the network and npm's registry.\n${reason}`,
      );
    }
    const file = join(folder, readdirSync(folder)[0]);
    const found = `sha512-${createHash('sha512').update(readFileSync(file)).digest('base64')}`;
    if (found !== source.integrity) {
      throw new BuildError(
        `${source.package} has the hash ${found}, but native/sources.json pins ${source.integrity}.`,
      );
    }
    rmSync(target, { recursive: true, force: true });
    mkdirSync(target, { recursive: true });
    const prefix = `package/${source.folder}`;
    extract({ file, cwd: target, sync: true, strip: prefix.split('/').length, preserveOwner: false }, [
      prefix,
    ]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Returns the folder of the library. Its licence goes into the package.
 * @param {string} name
 */
export async function stage(name) {
  /** @type {Source} */
  const source = JSON.parse(readFileSync(join(root, 'native/sources.json'), 'utf8'))[name];
  const [target, licence] = [`native/vendor/${name}`, `dist/licences/${name}.txt`];
  await cached(
    { name: `fetching ${source.library}`, inputs: [], outputs: [target, licence], settings: source },
    () => {
      fetchSource(source, join(root, target));
      mkdirSync(join(root, 'dist/licences'), { recursive: true });
      copyFileSync(join(root, target, source.licence), join(root, licence));
    },
  );
  return target;
}
