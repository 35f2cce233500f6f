// URLs against a real server, and from real browsers, which hide headers and send preflights.

import { readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { decodeAudio, openAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openChromium } from '../../bench/hosts/chromium.mjs';
import { openFirefox } from '../../bench/hosts/firefox.mjs';
import { scratchFolder } from '../support/cli.js';
import { textOf } from '../support/docs.js';
import { missing } from '../support/peers.js';
import { launch } from '../support/processes.js';
import { freePort, sendFile, serveAndLog } from '../support/server.js';
import { expectRejection, expectSame, join, range, sum, synthesize } from '../support/signals.js';

const NGINX = '/usr/sbin/nginx';
const path = scratchFolder();
const [samples, otherSamples] = [1, 2].map((seed) => synthesize(16000, 6, seed));
const wavOf = (plane) => encodeWav({ sampleRate: 16000, channelData: [plane] }, { bits: 'f32' });
const [file, other] = [samples, otherSamples].map(wavOf);

/** Puts a file in place as a deployment does, with a time in seconds, from which nginx makes its validators. */
function publish(name, bytes, time = 1e9) {
  writeFileSync(path('new'), bytes);
  utimesSync(path('new'), time, time);
  renameSync(path('new'), path(name));
}

/** Serves the scratch folder with these directives. `log()` gives the status, the path and the range of each request. */
async function startNginx(directives = '', given = undefined) {
  const port = given ?? (await freePort());
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  writeFileSync(
    path('nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      ${temporary.join(' ')}
      limit_req_zone $server_port zone=slow:64k rate=2r/s;
      log_format brief '$status $uri $http_range';
      server { listen 127.0.0.1:${port} sndbuf=32k; root ${path()}; access_log ${port}.log brief; ${directives} }
    }`,
  );
  const server = launch(NGINX, ['-p', path(), '-c', path('nginx.conf'), '-e', 'stderr']);
  const at = (name) => new URL(`http://127.0.0.1:${port}/${name}`);
  await expect.poll(() => fetch(at('ready'), { method: 'HEAD' }), { timeout: 15_000 }).toBeTruthy();
  const log = () => readFileSync(path(`${port}.log`), 'utf8').match(/^\d+ \/(?!ready).*/gm);
  return { ...server, port, at, log };
}

/** Reads `count` samples, lets `meanwhile` happen, and reads the rest. */
async function readAround(url, count, meanwhile) {
  const reader = await openAudio(url);
  try {
    const parts = [(await reader.read(count)).channelData[0]];
    await meanwhile();
    for await (const { channelData } of reader) parts.push(channelData[0]);
    expect(reader.warnings).toEqual([]);
    return join(parts);
  } finally {
    await reader.close();
  }
}

describe.skipIf(missing(NGINX))('nginx', () => {
  const long = join(range(60, () => samples));
  beforeAll(() => {
    publish('a.wav', file);
    publish('long.wav', wavOf(long));
    publish('stored.wav.gz', gzipSync(file));
    publish('login.html', '<html>Log in</html>');
  });

  test.each([
    ['with ranges', ''],
    ['without ranges', 'max_ranges 0;'],
    ['compressing as it sends', 'gzip on; gzip_types *;'],
  ])('%s hangs up on a reader that pauses', async (_, directives) => {
    const { at, log } = await startNginx(`send_timeout 2s; error_log paused.log info; ${directives}`);
    writeFileSync(path('paused.log'), '');
    // The pause comes at the start of the longest range, most of which the server has then still to send.
    const hasHungUp = () =>
      expect.poll(() => readFileSync(path('paused.log'), 'utf8'), { timeout: 15_000 }).toMatch(/timed out/);
    expectSame(await readAround(at('long.wav'), 2_200_000, hasHungUp), long);
    expect(log().length).toBeGreaterThan(1);
  });

  test('is restarted', async () => {
    const first = await startNginx();
    let restarted;
    const heard = await readAround(first.at('a.wav'), 1000, async () => {
      first.child.kill('SIGKILL');
      await first.exit;
      restarted = sleep(500).then(() => startNginx('', first.port));
    });
    await restarted;
    expectSame(heard, samples);
  });

  test('limits the rate of requests', async () => {
    const { at, log } = await startNginx(
      'location = /a.wav { limit_req zone=slow; limit_req_status 429; add_header Retry-After 1 always; }',
    );
    expectSame((await decodeAudio(at('a.wav'))).channelData[0], samples);
    expect(
      log()
        .map((line) => line.slice(0, 3))
        .join(' '),
    ).toMatch(/^(?!.*429 429).*429/);
  });

  test.each([
    ['an ETag', ''],
    ['only a date', 'etag off;'],
  ])('with %s gets another file of the same size', async (_, directives) => {
    const { at } = await startNginx(directives);
    publish('b.wav', file);
    await expectRejection(
      readAround(at('b.wav'), 1000, () => publish('b.wav', other, 2e9)),
      'io',
      /changed/,
    );
  });

  test('sends a page in place of a file that has gone', async () => {
    const { at } = await startNginx('error_page 404 =200 /login.html;');
    publish('c.wav', file);
    await expectRejection(
      readAround(at('c.wav'), 1000, () => renameSync(path('c.wav'), path('gone'))),
      'io',
      /changed/,
    );
  });

  test.each([
    ['gzip_static always;', 'stored.wav'],
    ['add_header Content-Encoding gzip;', 'stored.wav.gz'],
  ])('sends a compressed file by %s', async (directives, name) => {
    const { at } = await startNginx(directives);
    expectSame(await readAround(at(name), 1000, () => {}), samples);
  });

  test('redirects at random to mirrors whose ETags differ', async () => {
    for (const [i, digit] of [...'0123456789abcdef'].entries()) publish(`${digit}.mirror`, file, 1e9 + i);
    const { at, log } = await startNginx(
      'location = /any { if ($request_id ~ ^(.)) { return 302 /$1.mirror; } }',
    );
    expectSame((await decodeAudio(at('any'))).channelData[0], samples);
    expect(new Set(log().map((line) => line.split(' ')[1])).size).toBe(2);
    expect(log().length).toBeGreaterThan(3);
  });
});

describe.each([
  ['Chromium', 'chromium', openChromium],
  ['Firefox', 'firefox-esr', openFirefox],
])('%s reads from another origin', (_, program, open) => {
  const it = test.skipIf(missing(program));
  const ALLOWED = { 'access-control-allow-origin': '*' };
  const exposing = (names) => ({ ...ALLOWED, 'access-control-expose-headers': names });
  const DOCUMENTED = exposing(/Access-Control-Expose-Headers: (.*)/.exec(textOf('docs/sources.md'))[1]);
  const whole = { length: samples.length, sum: sum(samples.length, (i) => samples[i]), warnings: [] };
  let host;
  async function read(url) {
    host ??= await open();
    const result = await host.call('test/support/url-page.js', 'readUrl', url.href);
    expect(url.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
    return result;
  }
  afterAll(() => host?.close());

  it.each([
    ['the documented headers', DOCUMENTED, true],
    ['only Content-Range', exposing('Content-Range'), true],
    ['nothing', ALLOWED, false],
  ])('that exposes %s, and drops the connection once', async (_, cors, seekable) => {
    let cutAt = 100_001;
    const url = await serveAndLog((request, response) => {
      sendFile(request, response, file, { headers: { ...cors, etag: '"a"' }, cutAt });
      if (!response.writableEnded) cutAt = undefined;
    });
    expect(await read(url)).toEqual({ ...whole, seekable });
    expect(cutAt).toBeUndefined();
  });

  it.each([
    ['shows', DOCUMENTED],
    ['hides', exposing('Content-Range')],
  ])('that %s its compression', async (_, cors) => {
    const headers = { ...cors, 'content-encoding': 'gzip' };
    const url = await serveAndLog((request, response) =>
      sendFile(request, response, gzipSync(file), { headers }),
    );
    expect(await read(url)).toEqual({ ...whole, seekable: false });
  });

  it('that hides the ETag of a file that changes', async () => {
    const url = await serveAndLog((request, response, number) =>
      sendFile(request, response, number < 2 ? file : other, {
        headers: { ...exposing('Content-Range'), etag: `"${number < 2}"` },
      }),
    );
    expect(await read(url)).toEqual({ code: 'io', message: expect.stringMatching(/changed/) });
  });

  it('that asks for a wait', async () => {
    const url = await serveAndLog((request, response, number) =>
      number === 1
        ? response.writeHead(503, { ...DOCUMENTED, 'retry-after': 1 }).end()
        : sendFile(request, response, file, { headers: DOCUMENTED }),
    );
    expect(await read(url)).toEqual({ ...whole, seekable: true });
    expect(url.requests[2].time - url.requests[1].time).toBeGreaterThan(990);
  });

  it('whose signed link expires with an error that the page may not see', async () => {
    let links = 0;
    const url = await serveAndLog((request, response, number) => {
      if (request.url === '/audio')
        response.writeHead(302, { ...ALLOWED, location: `/file?${++links}` }).end();
      else if (request.url === '/file?1' && number > 2) response.writeHead(403).end();
      else sendFile(request, response, file, { headers: DOCUMENTED });
    });
    expect([await read(url), links]).toEqual([{ ...whole, seekable: true }, 2]);
  });
});
