// Runs a function of one of the project's modules in Node, Deno, Chromium or Firefox.

/**
 * @typedef {object} Host
 * @property {string} version
 * @property {(path: string, name: string, ...args: unknown[]) => Promise<unknown>} call
 *   Calls an export of the module at `path`, which is relative to the root. Values travel as JSON.
 * @property {() => Promise<void>} close
 */

export const root = new URL('../../', import.meta.url);

/**
 * @param {string} name
 * @returns {Promise<Host>}
 */
export async function openHost(name) {
  if (name === 'deno') return (await import('./deno.mjs')).openDeno();
  if (name === 'chromium') return (await import('./chromium.mjs')).openChromium();
  if (name === 'firefox') return (await import('./firefox.mjs')).openFirefox();
  if (name !== 'node')
    throw new Error(`There is no host ${name}. The hosts are node, deno, chromium and firefox.`);
  return {
    version: `Node ${process.versions.node}`,
    call: async (path, name, ...args) => (await import(new URL(path, root).href))[name](...args),
    close: async () => {},
  };
}
