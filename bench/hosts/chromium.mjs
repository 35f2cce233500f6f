import { existsSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { root } from './index.mjs';

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const path = process.env.CHROMIUM ?? candidates.find((candidate) => existsSync(candidate));
  if (!path) throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM to its program.');
  return path;
}

/** A page whose import map gives the package's subpaths as a browser gets them. */
function page() {
  const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
  const imports = Object.entries(exports).flatMap(([subpath, target]) => {
    const file = target.default?.default ?? target.default;
    return file ? [[`timbrel${subpath.slice(1)}`, file.slice(1)]] : [];
  });
  return `<!doctype html><script type="importmap">${JSON.stringify({ imports: Object.fromEntries(imports) })}</script>`;
}

/** Serves the project on loopback. The two policies give the page its finest clock. */
async function serve() {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://localhost');
    const body =
      pathname === '/' ? page() : await readFile(new URL(`.${pathname}`, root)).catch(() => undefined);
    response.writeHead(body === undefined ? 404 : 200, {
      'content-type': pathname === '/' ? 'text/html' : 'text/javascript',
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(undefined)));
  return server;
}

/** @returns {Promise<import('./index.mjs').Host>} */
export async function openChromium() {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic', '--autoplay-policy=no-user-gesture-required'],
  });
  const server = await serve();
  const tab = await browser.newPage();
  await tab.goto(
    `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}/`,
  );
  return {
    version: `Chromium ${browser.version()}`,
    // As text, so that no tool that rewrites this file's imports touches it.
    call: (path, name, ...args) =>
      tab.evaluate(
        `import(${JSON.stringify(`/${path}`)}).then((m) => m[${JSON.stringify(name)}](...${JSON.stringify(args)}))`,
      ),
    close: async () => {
      await browser.close();
      server.close();
    },
  };
}
