import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn, root, say, write } from './project.mjs';

/**
 * @param {string[]} paths
 * @param {string} [settings]
 */
export function hashOf(paths, settings = '') {
  const hash = createHash('sha256').update(settings);
  for (const file of filesIn(...paths)) hash.update(`\0${file}\0`).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

/**
 * Runs a step, unless its inputs and its outputs are what they were when it last ran.
 * @param {{ name: string, inputs: string[], outputs: string[], settings?: unknown }} step
 * @param {() => void | Promise<void>} run
 */
export async function cached({ name, inputs, outputs, settings }, run) {
  const stamp = `build/stamps/${name.replaceAll(/\W+/g, '-')}`;
  const inputHash = hashOf(inputs, JSON.stringify(settings ?? null));
  const state = () => `${inputHash} ${hashOf(outputs)}`;
  if (existsSync(join(root, stamp)) && readFileSync(join(root, stamp), 'utf8') === state()) return;
  say(name);
  rmSync(join(root, stamp), { force: true });
  await run();
  write(stamp, state());
}
