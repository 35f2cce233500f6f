// The packed package on every host and through every bundler. Each has to give the bytes that Node gives.

import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium, launchFirefox } from '../../bench/hosts/browsers.mjs';
import { importMap, importsAt, serveFolder } from '../../bench/hosts/site.mjs';
import { probe } from '../hosts/app/probe.js';
import { HOSTS, installApp, startUntil } from '../support/packed.js';
import { missing, tool } from '../support/peers.js';

const PACKAGE = '/node_modules/timbrel';
const expected = await probe();
const ALL = { page: expected, worker: expected, player: '0.54' };
const bin = (path) => join(HOSTS, 'node_modules', path);
let path;
const run = (program, ...args) =>
  tool(program, args, { cwd: path(), env: { ...process.env, ...QUIET } }).toString();
const QUIET = {
  DENO_NO_UPDATE_CHECK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  NODE_ENV: 'production',
};

/** A copy of the app that names files, as workers and worklets have no import map. */
function writeDirect() {
  const imports = importsAt(PACKAGE);
  mkdirSync(path('direct'));
  for (const name of readdirSync(path()).filter((file) => /\.(js|html)$/.test(file))) {
    const code = readFileSync(path(name), 'utf8');
    writeFileSync(
      path('direct', name),
      code.replace(/'(timbrel[^']*)'/g, (_, subpath) => `'${imports[subpath]}'`),
    );
  }
}

async function serveApp(routes, headers) {
  const site = await serveFolder(pathToFileURL(path('/')), routes, headers);
  onTestFinished(site.close);
  return site.url;
}

beforeAll(() => {
  path = installApp('hosts');
  writeDirect();
}, 600_000);

describe('runtimes', () => {
  test('the probe codes something', () => {
    expect(new Set([...expected.packets, ...expected.files]).size).toBe(38);
  });

  test('Node, by import', () => expect(JSON.parse(run(process.execPath, 'print.js'))).toEqual(expected));

  test('Node, by require, for every subpath, with no warning', () => {
    const subpaths = Object.keys(importsAt('')).filter((name) => !name.endsWith('mediabunny'));
    const code = `process.on('warning', () => process.exit(1)); ${JSON.stringify(subpaths)}.forEach(require); require('./print.js');`;
    writeFileSync(path('require.cjs'), code);
    expect(JSON.parse(run(process.execPath, 'require.cjs'))).toEqual(expected);
  });

  test('Deno, with no permission', () => {
    expect(
      JSON.parse(run(process.execPath, bin('deno/bin.cjs'), 'run', '--no-lock', '--no-prompt', 'print.js')),
    ).toEqual(expected);
  });

  test('Bun', () => {
    const [build] = readdirSync(bin('@oven')).sort();
    expect(JSON.parse(run(bin(`@oven/${build}/bin/bun`), '--no-install', 'print.js'))).toEqual(expected);
  });

  test('workerd refuses to compile, and runs with useModule', () => {
    buildSync({
      entryPoints: [path('workerd.js')],
      outfile: path('workerd/main.js'),
      bundle: true,
      format: 'esm',
      conditions: ['workerd'],
      loader: { '.wasm': 'copy' },
    });
    const modules = readdirSync(path('workerd'))
      .filter((name) => name.endsWith('.wasm'))
      .map((name) => `(name = "${name}", wasm = embed "${name}")`);
    writeFileSync(
      path('workerd/config.capnp'),
      `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (services = [(name = "main", worker = (
        compatibilityDate = "2025-01-01", modules = [(name = "main.js", esModule = embed "main.js"), ${modules}]))]);`,
    );
    const workerd = createRequire(bin('.'))('workerd').default;
    const [without, result] = JSON.parse(/\[".*/.exec(run(workerd, 'test', 'workerd/config.capnp'))[0]);
    expect(without).toMatch(/useModule\('\w+/);
    expect(result).toEqual(expected);
  });

  test.skipIf(missing('firefox-esr'))('Firefox: page, worker and AudioWorklet', async () => {
    const page = `<body><script type="module">import { run } from '/direct/browser.js'; fetch('/result', { method: 'POST', body: await run() });</script>`;
    const result = await new Promise((resolve, reject) => {
      serveApp({ '/': page, '/result': (body) => resolve(body) ?? '' }).then(
        (url) => onTestFinished(launchFirefox(`${url}?page&worker&worklet=/direct/worklet.js`)),
        reject,
      );
    });
    expect(JSON.parse(result)).toEqual({ page: expected, worker: expected, worklet: expected.packets });
  });
});

describe.skipIf(missing('chromium'))('Chromium, without WebCodecs', { timeout: 300_000 }, () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function visit(url, query = 'page&worker&player') {
    const tab = await browser.newPage();
    onTestFinished(() => tab.close());
    const failed = new Promise((_, reject) => tab.on('pageerror', reject));
    failed.catch(() => {});
    await tab.goto(`${url}?${query}`);
    return JSON.parse(await Promise.race([failed, tab.textContent('output', { timeout: 90_000 })]));
  }
  const underPolicy = async (policy, query) =>
    visit(`${await serveApp({}, { 'content-security-policy': policy })}direct/index.html`, query);
  const serveBuilt = async (script) =>
    serveApp({ '/': `<body><script type="module" src="${script}"></script>` });

  test('a page with only an import map, served as Latin-1', async () => {
    const url = await serveApp({ '/': importMap(PACKAGE) + readFileSync(path('index.html')) });
    expect(await visit(url, 'page&player')).toEqual({ page: expected, player: ALL.player });
  });

  test('page, worker and AudioWorklet, under a strict policy that allows no request', async () => {
    const query = `page&worker&worklet=worklet.js&player=${PACKAGE}/dist/web`;
    expect(await underPolicy("default-src 'none'; script-src 'self' 'wasm-unsafe-eval'", query)).toEqual({
      ...ALL,
      worklet: expected.packets,
    });
  });

  test('a policy that forbids too much is named, with the cure', async () => {
    expect((await underPolicy("script-src 'self'", 'page')).page).toMatch(/CodecError.*'wasm-unsafe-eval'/);
    expect((await underPolicy("script-src 'self' 'wasm-unsafe-eval'", 'player')).player).toMatch(
      /CodecError.*blob:.*scriptsUrl/,
    );
  });

  test('esbuild, minified', async () => {
    buildSync({
      entryPoints: [path('main.js'), path('worker.js')],
      outdir: path('esbuild'),
      bundle: true,
      minify: true,
      format: 'esm',
    });
    expect(await visit(await serveBuilt('esbuild/main.js'))).toEqual(ALL);
  });

  test('webpack', async () => {
    const build = `require('webpack')({ mode: 'production', entry: './main.js', output: { publicPath: '/dist/' } }, (error, stats) =>
      console.log(JSON.stringify([error, ...stats.toJson().errors, ...stats.toJson().warnings].flatMap((found) => found?.message ?? []))))`;
    const problems = JSON.parse(run(process.execPath, '--input-type=commonjs', '-e', build));
    expect(problems.filter((message) => !/size limit|performance recommendations/.test(message))).toEqual([]);
    expect(await visit(await serveBuilt('dist/main.js'))).toEqual(ALL);
  });

  test.each([
    ['development', []],
    ['production', ['preview', '--outDir', 'vite']],
  ])('Vite, in %s', async (mode, args) => {
    const vite = bin('vite/bin/vite.js');
    if (mode === 'production')
      expect(run(process.execPath, vite, 'build', '--outDir', 'vite')).not.toMatch(/externalized/);
    const server = await startUntil(/http:\S+\//, process.execPath, [vite, ...args, '--host', '127.0.0.1'], {
      cwd: path(),
      env: { NODE_ENV: mode },
    });
    expect(await visit(server.match)).toEqual(ALL);
  });

  test.each(['--turbopack', '--webpack'])('Next.js %s, client and server', async (bundler) => {
    for (const name of ['browser', 'packets', 'probe', 'worker'])
      cpSync(path(`${name}.js`), path(`next/${name}.js`));
    const next = bin('next/dist/bin/next');
    run(process.execPath, next, 'build', 'next', bundler);
    const args = [next, 'start', 'next', '--hostname', '127.0.0.1', '--port', '0'];
    const server = await startUntil(/http:\S+\d(?=.*Ready)/s, process.execPath, args, {
      cwd: path(),
      env: QUIET,
    });
    expect(await (await fetch(`${server.match}/api`)).json()).toEqual(expected);
    expect(await visit(server.match)).toEqual(ALL);
  });
});
