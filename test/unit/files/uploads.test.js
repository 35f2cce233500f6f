// What becomes of a stream that is refused, closed early or broken.

import { once } from 'node:events';
import { createReadStream, writeFileSync } from 'node:fs';
import { get, request as post } from 'node:http';
import * as http2 from 'node:http2';
import { connect } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { decodeAudio, openAudio, remuxAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { serve } from '../../support/server.js';
import { expectRejection, expectSame, range, synthesize } from '../../support/signals.js';

const samples = synthesize(16000, 6);
const file = encodeWav({ sampleRate: 16000, channelData: [samples] }, { bits: 'f32' });
/** More than the buffers of a connection hold, so that most of it is still to be sent when it is refused. */
const junk = Buffer.alloc(32 << 20, 'no audio ');
const longFile = encodeWav({ sampleRate: 16000, channelData: [new Float32Array(8 << 20)] }, { bits: 'f32' });
const path = scratchFolder();

const toRequest = (request) =>
  new Request('http://127.0.0.1/', { method: 'POST', body: Readable.toWeb(request), duplex: 'half' });

/** Answers 200 with what `use` gives, or 415 with the code of its error. */
const answering = (use) => (request, response) =>
  use(request).then(
    (result) => response.end(`${result}.`),
    ({ code, name }) => response.writeHead(415).end(`${typeof code === 'string' ? code : name}.`),
  );

/** Sends each body whole before it reads any answer, as Python's clients do, and all on one connection. */
async function uploadInTurn({ port }, ...bodies) {
  const socket = connect(port, '127.0.0.1');
  for (const [i, body] of bodies.entries()) {
    const connection = i === bodies.length - 1 ? 'close' : 'keep-alive';
    socket.write(
      `POST / HTTP/1.1\r\nHost: a\r\nConnection: ${connection}\r\nContent-Length: ${body.length}\r\n\r\n`,
    );
    await new Promise((resolve) => socket.write(body, resolve));
  }
  const text = Buffer.concat(await socket.toArray()).toString();
  return Array.from(
    text.matchAll(/HTTP\/1.1 (\d+).*?([\w-]+)\.(?!\d)/gs),
    ([, status, body]) => `${status} ${body}`,
  );
}

const lengthOf = async (source, options) => (await decodeAudio(source, options)).channelData[0].length;

describe.each([
  ["Node's request", (request) => request],
  ['a Request', toRequest],
])('%s', (_, wrap) => {
  test('can be answered after a refusal, and its connection serves the next', async () => {
    const url = await serve(answering((request) => lengthOf(wrap(request))));
    expect(await uploadInTurn(url, junk.subarray(0, 99), junk, file)).toEqual([
      '415 invalid-data',
      '415 invalid-data',
      '200 96000',
    ]);
  });

  test.each([
    ['openAudio', openAudio],
    ['remuxAudio', (source) => remuxAudio(source, {})],
  ])('that %s refuses gives fetch the 415', async (_, use) => {
    const url = await serve(answering((request) => use(wrap(request))));
    for (const _ of range(3)) {
      const response = await fetch(url, { method: 'POST', body: junk });
      expect([response.status, await response.text()]).toEqual([415, expect.stringMatching(/^[\w-]+\.$/)]);
    }
  });

  test('can be answered after its reader is closed early', async () => {
    const url = await serve(
      answering(async (request) => {
        const reader = await openAudio(wrap(request));
        await reader.close();
        return reader.info.sampleRate;
      }),
    );
    expect(await uploadInTurn(url, longFile, file.subarray(0, 999))).toEqual(['200 16000', '200 16000']);
  });

  test('can be answered after a time limit, while the client sends nothing', async () => {
    const url = await serve(
      answering((request) => lengthOf(wrap(request), { signal: AbortSignal.timeout(200) })),
    );
    const upload = post(url, { method: 'POST' });
    upload.write(file.subarray(0, 999));
    const [response] = await once(upload, 'response');
    expect([response.statusCode, `${await response.toArray()}`]).toEqual([415, 'TimeoutError.']);
    upload.destroy();
  });

  test('that the client breaks off is an error, and no short file', async () => {
    let result;
    const url = await serve((request) => {
      result = decodeAudio(wrap(request)).catch(({ code }) => code);
      upload.destroy();
    });
    const upload = post(url, { method: 'POST' }).on('error', () => {});
    upload.write(file.subarray(0, 999));
    await vi.waitFor(() => expect(result).toBeDefined(), 5000);
    expect(await result).toBe('io');
  });
});

test.each(['request', 'stream'])("HTTP/2's %s can be answered after a refusal", async (event) => {
  const server = http2.createServer();
  if (event === 'request') server.on('request', answering(lengthOf));
  else
    server.on('stream', (stream) =>
      lengthOf(stream).catch(() => stream.respond({ ':status': 415 }, { endStream: true })),
    );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const client = http2.connect(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => void [client.destroy(), server.close()]);
  const upload = client.request({ ':method': 'POST' }).end(junk.subarray(0, 4 << 20));
  const [[headers]] = await Promise.all([once(upload, 'response'), once(upload.resume(), 'close')]);
  expect([headers[':status'], upload.rstCode]).toEqual([415, 0]);
});

test('a Request is decoded, once', async () => {
  const request = new Request('http://127.0.0.1/', { method: 'POST', body: file });
  expectSame((await decodeAudio(request)).channelData[0], samples);
  await expectRejection(decodeAudio(request), 'invalid-argument', /Request has been read/);
  await expectRejection(decodeAudio(new Request('http://127.0.0.1/')), 'invalid-data', /empty/);
});

describe('what is no upload is ended:', () => {
  test("a file's stream", async () => {
    writeFileSync(path('junk'), junk.subarray(0, 4 << 20));
    const stream = createReadStream(path('junk'));
    await expectRejection(openAudio(stream), 'invalid-data');
    await vi.waitFor(() => expect(stream.closed).toBe(true), 5000);
    expect(stream.bytesRead).toBeLessThan(1 << 20);
  });

  test("the response that Node's client reads", async () => {
    let isOpen = true;
    const url = await serve((_, response) => response.on('close', () => (isOpen = false)).write(junk));
    const [response] = await once(get(url), 'response');
    await expectRejection(openAudio(response), 'invalid-data');
    await vi.waitFor(() => expect(isOpen).toBe(false), 5000);
  });

  test('a stream that has stalled', async () => {
    const stream = new PassThrough();
    stream.write(file.subarray(0, 999));
    await expect(decodeAudio(stream, { signal: AbortSignal.timeout(100) })).rejects.toThrow(/timeout/);
    expect(stream.destroyed).toBe(true);
  });

  test('a generator and a ReadableStream', async () => {
    let ends = 0;
    async function* endless() {
      try {
        for (;;) yield junk.subarray(0, 9999);
      } finally {
        ends++;
      }
    }
    for (const source of [endless(), ReadableStream.from(endless())])
      await expectRejection(openAudio(source), 'invalid-data');
    await vi.waitFor(() => expect(ends).toBe(2), 5000);
  });
});

describe('a stream that has failed keeps failing:', () => {
  async function* failing() {
    yield file.subarray(0, 200_000);
    throw new Error('unplugged');
  }

  test.each([
    ['a generator', failing, 'io'],
    ["Node's", () => Readable.from(failing()), 'io'],
    ['a ReadableStream', () => ReadableStream.from(failing()), 'io'],
    [
      'one that gave text',
      () => ReadableStream.from([file.subarray(0, 200_000), 'text', file.subarray(200_000)]),
      'invalid-argument',
    ],
  ])('%s', async (_, make, code) => {
    const reader = await openAudio(make());
    for (const _ of range(3))
      await expectRejection(reader.read(samples.length), code, /unplugged|give bytes/);
    await reader.close();
  });
});
