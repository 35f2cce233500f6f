// Serves a folder on loopback, for a browser.

import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { root } from './index.mjs';

/**
 * The package's subpaths, as a browser gets them.
 * @param {string} base where the package is served
 * @returns {Record<string, string>}
 */
export function importsAt(base) {
  const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
  return Object.fromEntries(
    Object.entries(exports).flatMap(([subpath, target]) => {
      const file = target.default?.default ?? target.default;
      return file && subpath !== './radio' ? [[`timbrel${subpath.slice(1)}`, `${base}${file.slice(1)}`]] : [];
    }),
  );
}

export const importMap = (base = '') =>
  `<!doctype html><script type="importmap">${JSON.stringify({ imports: importsAt(base) })}</script>`;

/** These give a page its finest clock. */
export const ISOLATED = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

/**
 * @param {URL} folder
 * @param {Record<string, string | ((body: string) => string | Promise<string>)>} routes pages that are no files
 * @param {Record<string, string>} headers
 */
export async function serveFolder(folder, routes = {}, headers = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://localhost');
    const route = routes[pathname];
    const body =
      typeof route === 'function'
        ? await route(Buffer.concat(await request.toArray()).toString())
        : (route ?? (await readFile(new URL(`.${pathname}`, folder)).catch(() => undefined)));
    const type = /\.m?js$/.test(pathname) ? 'text/javascript' : 'text/html';
    response.writeHead(body === undefined ? 404 : 200, {
      'content-type': `${type}; charset=iso-8859-1`,
      ...headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(undefined)));
  return {
    url: `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}/`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
