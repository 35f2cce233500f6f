import { fileURLToPath } from 'node:url';
import { installPackages } from '../../scripts/install.mjs';
import { startDialogue } from './dialogue.mjs';
import { root } from './index.mjs';

/** @returns {Promise<import('./index.mjs').Host>} */
export async function openDeno() {
  const folder = fileURLToPath(new URL('test/hosts/', root));
  installPackages(folder);
  const args = [
    `${folder}node_modules/deno/bin.cjs`,
    'run',
    '--no-lock',
    '--allow-read',
    'bench/hosts/deno-server.mjs',
  ];
  const deno = startDialogue(process.execPath, args, {
    cwd: root,
    env: { ...process.env, DENO_NO_UPDATE_CHECK: '1' },
  });
  /** @type {import('./index.mjs').Host['call']} */
  const call = async (...request) => JSON.parse(await deno.ask(JSON.stringify(request)));
  return {
    version: String(await call('bench/hosts/version.mjs', 'version')),
    call,
    close: async () => deno.close(),
  };
}
