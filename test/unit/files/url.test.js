import { getEventListeners } from 'node:events';
import { gzipSync } from 'node:zlib';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { op_open_url, op_pcm_total } from 'timbrel/opusfile';
import { loadPlaylist } from 'timbrel/playlist';
import { playlist } from 'timbrel/radio';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test, vi } from 'vitest';
import { RATE, render } from '../../support/radio.js';
import { sendFile, serveAndLog } from '../../support/server.js';
import { expectRejection, expectSame, join, range, synthesize } from '../../support/signals.js';

const [samples, otherSamples] = [1, 2].map((seed) => synthesize(RATE, 12, seed));
const wavOf = (plane) => encodeWav({ sampleRate: RATE, channelData: [plane] }, { bits: 'f32' });
const [file, other] = [samples, otherSamples].map(wavOf);
const [MONDAY, TUESDAY] = ['Mon, 01 Jan 2024 00:00:00 GMT', 'Tue, 02 Jan 2024 00:00:00 GMT'];
const TAGGED = { headers: { etag: '"a"' } };
const CUT = 100_001;

async function expectWhole(url, options) {
  const { channelData, warnings } = await decodeAudio(url, options);
  expectSame(channelData[0], samples);
  expect(warnings).toEqual([]);
}

/** Serves `bytes`, and breaks the first transfer that reaches `cutAt`. `later` answers from then on, if it is given. */
function breakingOnce({ bytes = file, cutAt = CUT, later, ...options } = {}) {
  let hasBroken = false;
  return serveAndLog((request, response) => {
    if (hasBroken) return later ? later(request, response) : sendFile(request, response, bytes, options);
    sendFile(request, response, bytes, { ...options, cutAt });
    hasBroken = !response.writableEnded;
  });
}

/** Serves the file, but lets `second` answer the second request, or with `andLater` all but the first. */
const serveWithSecond = (second, options, andLater) =>
  serveAndLog((request, response, number) =>
    number === 1 || (andLater && number > 1)
      ? second(request, response)
      : sendFile(request, response, file, options),
  );

describe('a broken transfer', () => {
  test.each([0, 10, CUT, file.length - 1])('goes on at byte %i, where it broke', async (cutAt) => {
    const url = await breakingOnce({ ...TAGGED, cutAt });
    await expectWhole(url);
    expect(url.requests.slice(1).map(({ start }) => start)).toContain(cutAt);
  });

  test.each([
    ['no validator', {}],
    ['a weak ETag', { headers: { etag: 'W/"a"' } }],
    ['only a date', { headers: { 'last-modified': MONDAY } }],
    ['chunked ranges', { sized: false }],
    ['no ranges', { ranges: false }],
    ['no ranges and no length', { ranges: false, sized: false }],
    ['compression', { bytes: gzipSync(file), headers: { 'content-encoding': 'gzip' } }],
  ])('goes on at a server with %s', async (_, options) => expectWhole(await breakingOnce(options)));

  test('goes on with a range at a server that ignored the first one', async () => {
    const later = (request, response) => sendFile(request, response, file, TAGGED);
    const url = await breakingOnce({ ...TAGGED, ranges: false, later });
    await expectWhole(url);
    expect(url.requests.map(({ start }) => start)).toEqual([0, CUT]);
  });

  test('goes on after a silence', async () => {
    const url = await breakingOnce({ ...TAGGED, stalls: true });
    await expectWhole(url);
    expect(url.requests.map(({ start }) => start)).toContain(CUT);
  });

  test('goes on any number of times while it gains ground', async () => {
    const url = await serveAndLog((request, response, number) =>
      sendFile(request, response, file, { ...TAGGED, cutAt: url.requests[number].start + 30_000 }),
    );
    await expectWhole(url);
    expect(url.requests.length).toBeGreaterThan(12);
  });

  test('is given up when it gains only a byte at a time', async () => {
    const url = await serveAndLog((request, response, number) =>
      sendFile(request, response, file, { ...TAGGED, cutAt: url.requests[number].start + 1 }),
    );
    await expectRejection(decodeAudio(url), 'io', /Could not fetch/);
    expect(url.requests.length).toBe(6);
  });

  test('of a live stream is an error, and is not joined to the present', async () => {
    const live = { ranges: false, sized: false };
    const url = await breakingOnce({ ...live, later: (...both) => sendFile(...both, other, live) });
    await expectRejection(decodeAudio(url), 'io', /Could not fetch/);
    expect(url.requests.length).toBe(2);
  });

  test('of a long live stream is not waited for again, though the stream is silent', async () => {
    const bytes = wavOf(new Float32Array(8_000_000));
    const url = await breakingOnce({ bytes, cutAt: 30_000_000, ranges: false, sized: false });
    await expectRejection(decodeAudio(url), 'io', /Could not fetch/);
  });
});

describe('a failed request', () => {
  test.each([408, 429, 500, 502, 503, 504, 'reset'])('is tried again after %s', async (status) => {
    const url = await serveAndLog((request, response, number) => {
      if (number !== 0 && number !== 3) sendFile(request, response, file);
      else if (status === 'reset') response.destroy();
      else response.writeHead(status).end('Try later');
    });
    await expectWhole(url);
  });

  test.each([401, 403, 404, 410, 501])('is not tried again after %i', async (status) => {
    const url = await serveWithSecond((_, response) => response.writeHead(status).end());
    await expectRejection(decodeAudio(url), 'io', new RegExp(`status ${status}`));
    expect(url.requests.length).toBe(2);
  });

  test('is tried four times if the URL has never answered', async () => {
    const url = await serveAndLog((_, response) => response.writeHead(503).end());
    await expectRejection(decodeAudio(url), 'io', /status 503/);
    expect(url.requests.length).toBe(4);
  });

  test.each([
    ['seconds', { 'retry-after': '1' }],
    ["a date on the server's clock", { date: MONDAY, 'retry-after': 'Mon, 01 Jan 2024 00:00:01 GMT' }],
    ["a date in C's format", { date: MONDAY, 'retry-after': 'Mon Jan  1 00:00:01 2024' }],
  ])('waits for a Retry-After of %s', async (_, headers) => {
    const url = await serveWithSecond((_, response) => response.writeHead(429, headers).end());
    await expectWhole(url);
    expect(url.requests[2].time - url.requests[1].time).toBeGreaterThan(990);
  });

  test.each(['soon', '-5', MONDAY])('passes over a Retry-After of "%s"', async (value) =>
    expectWhole(await serveWithSecond((_, reply) => reply.writeHead(503, { 'retry-after': value }).end())),
  );

  test('is not waited for an hour', async () => {
    const url = await serveWithSecond((_, reply) => reply.writeHead(503, { 'retry-after': 3600 }).end());
    await expectRejection(decodeAudio(url), 'io', /status 503.*3600 seconds/);
    expect(url.requests.length).toBe(2);
  });

  test('loses nothing if the reader is asked again', async () => {
    const reader = await openAudio(await breakingOnce({ later: refusingOnce() }));
    const [parts, errors] = [[], []];
    for (let chunk; chunk !== null; ) {
      chunk = await reader.read().catch((error) => void errors.push(error.code));
      if (chunk) parts.push(chunk.channelData[0]);
    }
    await reader.close();
    expect(errors).toEqual(['io']);
    expectSame(join(parts), samples);
  });

  function refusingOnce() {
    let count = 0;
    return (request, response) =>
      count++ ? sendFile(request, response, file) : response.writeHead(403).end();
  }
});

describe('waiting', () => {
  const WAYS = {
    'for the next try': (_, response) => response.writeHead(503, { 'retry-after': 50 }).end(),
    'for an answer': () => {},
    'for the body': (request, response) => sendFile(request, response, file, { cutAt: 20_000, stalls: true }),
  };

  test.each(Object.keys(WAYS).flatMap((way) => [0, 1].map((number) => [way, number])))(
    '%s of request %i is ended by the signal',
    async (way, last) => {
      const stopper = new AbortController();
      let isOpen = true;
      const url = await serveAndLog((request, response, number) => {
        if (number < last) return sendFile(request, response, file);
        response.on('close', () => (isOpen = false));
        WAYS[way]({ headers: {} }, response);
        setTimeout(() => stopper.abort('enough'), 100);
      });
      await expect(decodeAudio(url, { signal: stopper.signal })).rejects.toBe('enough');
      await vi.waitFor(() => expect(isOpen).toBe(false), 5000);
      expect([url.requests.length, getEventListeners(stopper.signal, 'abort')]).toEqual([last + 1, []]);
    },
  );

  test('is ended by closing the reader', async () => {
    const url = await serveWithSecond(WAYS['for the next try']);
    const reader = await openAudio(url);
    const refused = expectRejection(reader.read(samples.length), 'disposed');
    await vi.waitFor(() => expect(url.requests.length).toBe(2), 5000);
    await reader.close();
    await refused;
  });

  test('leaves no listener on the signal', async () => {
    const { signal } = new AbortController();
    await expectWhole(await breakingOnce(), { signal });
    const absent = await serveAndLog((_, response) => response.writeHead(404).end());
    await expectRejection(decodeAudio(absent, { signal }), 'io');
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

describe('two versions are never joined', () => {
  const changes = [
    ['its ETag', { etag: '"a"' }, { etag: '"b"' }],
    ['its weak ETag', { etag: 'W/"a"' }, { etag: 'W/"b"' }],
    ['its date', { 'last-modified': MONDAY }, { 'last-modified': TUESDAY }],
    [
      'its date beside a weak ETag',
      ...[MONDAY, TUESDAY].map((day) => ({ etag: 'W/"a"', 'last-modified': day })),
    ],
    ['its bytes beside a weak ETag', { etag: 'W/"a"' }, { etag: 'W/"a"' }],
    ['its bytes alone', {}, {}],
  ];

  test.each(
    changes.flatMap((change) => [true, false].map((ranges) => [change[0], ranges, ...change.slice(1)])),
  )('when a file shows the change by %s; ranges: %s', async (_, ranges, before, after) => {
    const later = (...both) => sendFile(...both, other, { ranges, headers: after });
    const reader = await openAudio(await breakingOnce({ ranges, headers: before, later }));
    for (const _ of range(2)) await expectRejection(reader.read(samples.length), 'io', /changed while/);
    await reader.close();
  });

  test.each([
    ['grown', join([file, file])],
    ['shrunk to less than was read', file.subarray(0, 5000)],
    ['been emptied', file.subarray(0, 0)],
  ])('when a file has %s', async (_, bytes) => {
    const url = await serveWithSecond((...both) => sendFile(...both, bytes), {}, true);
    await expectRejection(decodeAudio(url), 'io', /changed its size/);
  });

  test.each([
    ['short', '<html>Log in</html>'],
    ['as long as the file', '<html>'.padEnd(file.length)],
    ['longer than the file', '<html>'.padEnd(2 * file.length)],
  ])('when a later range gets a page that is %s', async (_, page) => {
    for (const sized of [true, false]) {
      const second = (...both) => sendFile(...both, Buffer.from(page), { ranges: false, sized });
      await expectRejection(decodeAudio(await serveWithSecond(second, TAGGED)), 'io', /changed/);
    }
  });

  test('but a strong ETag counts for more than the dates of several servers', async () => {
    const dated = (day) => ({ headers: { etag: '"a"', 'last-modified': day } });
    await expectWhole(
      await serveWithSecond((...both) => sendFile(...both, file, dated(TUESDAY)), dated(MONDAY)),
    );
  });

  test.each([
    ['all of the same file', (...both) => sendFile(...both, file, { ...TAGGED, ranges: false })],
    ['a 416, though the file is the same', (_, response) => response.writeHead(416).end()],
  ])('but a later range may get %s', async (_, second) => expectWhole(await serveWithSecond(second, TAGGED)));
});

describe('a server that cannot serve ranges as they are meant', () => {
  const GZIP = { 'content-encoding': 'gzip' };

  test('has stored the file compressed', async () => {
    await expectWhole(
      await serveAndLog((...both) => sendFile(both[0], both[1], gzipSync(file), { headers: GZIP })),
    );
  });

  test('compresses only later answers, under another ETag', async () => {
    const second = (...both) => sendFile(...both, gzipSync(file), { headers: { ...GZIP, etag: '"a-gzip"' } });
    await expectWhole(await serveWithSecond(second, TAGGED, true));
  });

  test('does not know the total', async () => {
    const url = await serveAndLog((request, response) =>
      request.headers.range
        ? response.writeHead(206, { 'content-range': 'bytes 0-16383/*' }).end(file.subarray(0, 16384))
        : response.end(file),
    );
    await expectWhole(url);
  });

  test('refuses any range of an empty file', async () => {
    const url = await serveAndLog((request, response) => sendFile(request, response, new Uint8Array(0)));
    await expectRejection(decodeAudio(url), 'invalid-data', /empty/);
  });
});

describe('redirects', () => {
  /** Each visit of the first address leads to the next of `/0`, `/1` and so on. */
  function redirecting(handle) {
    let visits = 0;
    return serveAndLog((request, response, number) =>
      request.url === '/audio'
        ? response.writeHead(302, { location: `/${visits++}?key=secret` }).end()
        : handle(request, response, Number.parseInt(request.url.slice(1), 10), number),
    );
  }
  const visitsOf = ({ requests }) => requests.filter(({ path }) => path === '/audio').length;

  test('stay with the first mirror, also when it fails for a moment', async () => {
    const url = await redirecting((request, response, mirror, number) =>
      number === 2 || number === 3
        ? response.writeHead(503).end()
        : sendFile(request, response, file, { headers: { etag: `"${mirror}"` } }),
    );
    await expectWhole(url);
    expect(visitsOf(url)).toBe(1);
  });

  test.each([403, 410, 503])('are followed anew when a link keeps answering %i', async (status) => {
    const url = await redirecting((request, response, link, number) =>
      link === 0 && number > 2 ? response.writeHead(status).end() : sendFile(request, response, file, TAGGED),
    );
    await expectWhole(url);
    expect(visitsOf(url)).toBe(2);
  });

  test('to another file are an error', async () => {
    const url = await redirecting((request, response, link, number) =>
      link === 0 && number > 2
        ? response.writeHead(403).end()
        : sendFile(request, response, link ? other : file, { headers: { etag: `"${link}"` } }),
    );
    await expectRejection(decodeAudio(url), 'io', /^(?!.*secret).*changed while/);
  });

  test('keep a password within its origin', async () => {
    const mirror = await serveAndLog((request, response) => sendFile(request, response, file));
    const away = await serveAndLog((_, response) => response.writeHead(302, { location: mirror.href }).end());
    const home = await redirecting((request, response) => sendFile(request, response, file));
    for (const url of [away, home]) await expectWhole(Object.assign(url, { username: 'me', password: 'x' }));
    const loginsOf = ({ requests }) => [...new Set(requests.map(({ headers }) => headers.authorization))];
    expect([mirror, home].map(loginsOf)).toEqual([[undefined], [`Basic ${btoa('me:x')}`]]);
  });
});

describe('all that fetches resumes', () => {
  test('a playlist', async () => {
    const names = range(2000, (i) => `${i}.opus`);
    const url = await breakingOnce({ ...TAGGED, bytes: Buffer.from(names.join('\n')), cutAt: 5000 });
    const { entries } = await loadPlaylist(url);
    expect(entries.map(({ location }) => location)).toEqual(names.map((name) => new URL(name, url).href));
    expect(url.requests.map(({ start }) => start)).toEqual([0, 5000]);
  });

  test('op_open_url', async () => {
    const bytes = await encodeAudio({ sampleRate: RATE, channelData: [samples] }, { format: 'opus' });
    const url = await breakingOnce({ ...TAGGED, bytes, cutAt: 5000 });
    expect(op_pcm_total(await op_open_url(url), -1)).toBe(12 * 48000);
    expect(url.requests.map(({ start }) => start)).toEqual([0, 5000]);
  });

  test('a track on the radio', async () => {
    const url = await breakingOnce(TAGGED);
    const played = await render(playlist([url.href], { repeat: false }));
    expectSame(played.samples.subarray(0, samples.length), samples);
    expect(url.requests.map(({ start }) => start)).toEqual([0, CUT]);
  });
});
