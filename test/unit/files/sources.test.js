import { createReadStream, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decodeAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { serve, withRanges } from '../../support/server.js';
import { expectRejection, expectSame, seeded, synthesize } from '../../support/signals.js';

const samples = synthesize(16000, 6);
const file = encodeWav({ sampleRate: 16000, channelData: [samples] }, { bits: 'f32' });
const path = scratchFolder();
writeFileSync(path('in.wav'), file);

async function* pieces() {
  yield* seeded(6).cut(file, 3000);
}

function reusing() {
  const scratch = new Uint8Array(777);
  return {
    async read(offset, length) {
      const part = file.subarray(offset, offset + Math.min(length, scratch.length));
      scratch.set(part);
      return scratch.subarray(0, part.length);
    },
  };
}

function rangesOnce() {
  const ranged = withRanges(file);
  return (request, response) => (ranged.sent === 0 ? ranged(request, response) : response.end(file));
}

test.each(
  Object.entries({
    'a Uint8Array': () => file,
    'a Buffer inside a larger one': () => Buffer.concat([Buffer.alloc(3), file]).subarray(3),
    'an ArrayBuffer': () => file.buffer,
    'a Blob': () => new Blob([file]),
    'a Response': () => new Response(file),
    'a ReadableStream': () => ReadableStream.from(pieces()),
    'an async iterable': pieces,
    'a Node stream': () => createReadStream(path('in.wav')),
    'a ByteSource that reuses its array': reusing,
    'a path': () => path('in.wav'),
    'a file URL': () => pathToFileURL(path('in.wav')),
    'a data URL': () => new URL(`data:audio/wav;base64,${Buffer.from(file).toString('base64')}`),
    'a server with ranges': () => serve(withRanges(file)),
    'a server without ranges': () => serve((_, response) => response.end(file)),
    'a server that stops honouring ranges': () => serve(rangesOnce()),
    'a server that hides its range': () =>
      serve(({ headers }, response) =>
        response.writeHead(headers.range ? 206 : 200).end(headers.range ? file.subarray(0, 65536) : file),
      ),
  }),
)('decodes %s', async (_, source) => {
  const { channelData, warnings } = await decodeAudio(await source());
  expectSame(channelData[0], samples);
  expect(warnings).toEqual([]);
});

test('a source that fails gives an io error, and is closed', async () => {
  let closed = 0;
  const source = {
    size: file.length,
    read: (offset, length) =>
      offset > 0 ? Promise.reject(new Error('unplugged')) : file.subarray(0, length),
    close: () => void closed++,
  };
  await expectRejection(decodeAudio(source), 'io', /unplugged/);
  expect(closed).toBe(1);
  await expectRejection(decodeAudio(path('absent.wav')), 'io', /absent.wav: no such file/);
  await expectRejection(decodeAudio(path()), 'io', /folder/);
  await expectRejection(decodeAudio('http://127.0.0.1/a.wav'), 'io', /pass a URL object/);
});

test('a server that fails gives an io error, without the secrets of its URL', async () => {
  const absent = await serve((_, response) => response.writeHead(404).end());
  absent.search = 'token=secret';
  await expectRejection(decodeAudio(absent), 'io', /status 404 for http:.*audio\.$/);
  const stuck = await serve((_, response) => withRanges(file)({ headers: { range: '0-65535' } }, response));
  await expectRejection(decodeAudio(stuck), 'io', /another range/);
  const broken = await serve((_, response) =>
    response
      .writeHead(200, { 'content-length': file.length })
      .write(file.subarray(0, 999), () => response.destroy()),
  );
  await expectRejection(decodeAudio(broken), 'io');
});

test('what is no source, or no audio, is named', async () => {
  for (const wrong of [undefined, null, 5, {}, [1]])
    await expectRejection(decodeAudio(wrong), 'invalid-argument', /The source must be/);
  await expectRejection(decodeAudio(ReadableStream.from(['text'])), 'invalid-argument', /must give bytes/);
  await expectRejection(decodeAudio(file, { channels: 0 }), 'invalid-argument', /channels/);
  await expectRejection(
    decodeAudio(file, { samplerate: 8000 }),
    'invalid-argument',
    /Did you mean sampleRate/,
  );
  await expectRejection(decodeAudio(new Uint8Array(0)), 'invalid-data', /empty/);
  await expectRejection(decodeAudio(Buffer.from('hello')), 'invalid-data', /no audio file/);
  await expectRejection(
    decodeAudio(Buffer.from('ID3\x04\0\0\0\0\0\x01\0\xff\xfb\x90\0', 'latin1')),
    'invalid-data',
    /MP3.*no whole frame/,
  );
  await expectRejection(decodeAudio(Buffer.from('\0\0\0 ftypM4A ')), 'invalid-data', /no moov box/);
});
