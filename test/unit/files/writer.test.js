// Ogg Opus in encodeAudio, createAudioWriter and remuxAudio.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { createAudioWriter, decodeAudio, encodeAudio, openAudio, remuxAudio } from 'timbrel';
import { expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { scratchFolder } from '../../support/cli.js';
import { packetsOf, pagesOf, png } from '../../support/ogg.js';
import {
  expectRejection,
  expectSame,
  interleave,
  join,
  peakError,
  seeded,
  sine,
  toInt16,
} from '../../support/signals.js';

const path = scratchFolder();
const random = seeded(33);
const audio = music(44100, 2, 3);
const input = { sampleRate: 44100, channels: 2 };
const opus = { format: 'opus', serial: 1 };

test.each([
  opus,
  { ...opus, sampleRate: 16000, channels: 1 },
  { format: 'lc3' },
  { format: 'wav', sampleRate: 48000 },
])('any cutting of integers, floats or bytes gives the same file: %j', async (options) => {
  const shorts = toInt16(interleave(audio.channelData));
  const floats = Float32Array.from(shorts, (x) => x / 32768);
  const whole = await encodeAudio(
    { sampleRate: 44100, channelData: [0, 1].map((channel) => floats.filter((_, i) => i % 2 === channel)) },
    options,
  );
  for (const pcm of [shorts, floats, Int32Array.from(shorts, (x) => x << 8), new Uint8Array(shorts.buffer)]) {
    const writer = await createAudioWriter({ ...input, pcmFormat: 's16' }, options);
    for (const piece of random.cut(pcm, 40_000)) writer.write(piece);
    expectSame(await writer.end(), whole);
    expect([writer.length, writer.durationSeconds]).toEqual([132_300, 3]);
  }
});

test.each([
  [8000, 0],
  [48000, 1],
  [48000, 648],
  [48000, 649],
  [96000, 12_346],
  [37_800, 9999],
  [192_000, 40_000],
])('%i Hz and %i samples keep their duration', async (sampleRate, length) => {
  const file = await encodeAudio({ sampleRate, channelData: [sine(sampleRate, 300, length)] }, opus);
  expect((await openAudio(file)).info.length).toBe(Math.ceil((length * 48000) / sampleRate));
  expect((await decodeAudio(file, { sampleRate })).channelData[0].length).toBe(length);
});

test('audio that stops at full level ends without a burst of noise', async () => {
  const tone = sine(48000, 1000, 48_012);
  const [plane] = (await decodeAudio(await encodeAudio({ sampleRate: 48000, channelData: [tone] }, opus)))
    .channelData;
  expect(peakError(plane.subarray(-200), tone.subarray(-200))).toBeLessThan(0.02);
});

test('a path gets the file at the end, and keeps the old one after an abort', async () => {
  writeFileSync(path('out.opus'), 'old');
  for (const ending of ['abort', 'end']) {
    const writer = await createAudioWriter(input, { ...opus, target: path('out.opus') });
    await writer.write(audio.channelData);
    expect(readFileSync(path('out.opus'), 'utf8')).toBe('old');
    await writer[ending]();
    expect(readdirSync(path())).toEqual(['out.opus']);
    await expectRejection(writer.write(audio.channelData), 'disposed');
  }
  expectSame(readFileSync(path('out.opus')), await encodeAudio(audio, opus));
});

test.each([false, true])("the caller's stream is closed only if asked: %s", async (closeTarget) => {
  const [webParts, nodeParts] = [[], []];
  let closed = false;
  const web = new WritableStream({
    write: (bytes) => void webParts.push(bytes),
    close() {
      closed = true;
    },
  });
  const node = new PassThrough().on('data', (bytes) => nodeParts.push(new Uint8Array(bytes)));
  for (const target of [web, node]) {
    const writer = await createAudioWriter(input, { ...opus, target, closeTarget });
    await writer.write(audio.channelData);
    await writer.end();
  }
  expect([closed, web.locked, node.writableEnded]).toEqual([closeTarget, false, closeTarget]);
  for (const parts of [webParts, nodeParts]) expectSame(join(parts), await encodeAudio(audio, opus));
});

test('a target that fails gives an io error, at every later call too', async () => {
  const refuse = () => Promise.reject(new Error('full'));
  for (const target of [
    new WritableStream({ write: refuse }),
    new Writable({ write: (_bytes, _, done) => done(new Error('full')) }),
  ]) {
    const writer = await createAudioWriter(input, { ...opus, target });
    await expectRejection(writer.write(audio.channelData), 'io', /full/);
    await expectRejection(writer.end(), 'io', /full/);
  }
});

test('with a limit on page delay, audio is out that soon after it was written', async () => {
  const parts = [];
  const writer = await createAudioWriter(
    { sampleRate: 48000, channels: 1 },
    { ...opus, maxPageDelayMs: 60, target: new WritableStream({ write: (bytes) => void parts.push(bytes) }) },
  );
  for (let frames = 1; frames <= 30; frames++) {
    await writer.write(sine(48000, 500, 960));
    expect(packetsOf(join(parts)).length - 2).toBe(frames - (frames % 3));
  }
});

test('links end at the exact sample, whatever waits in the resampler and the look ahead', async () => {
  const writer = await createAudioWriter(
    { sampleRate: 48000, channels: 1 },
    { ...opus, sampleRate: 16000, framesPerPacket: 3, tags: { TITLE: 'a' } },
  );
  for (const [i, length] of [3000, 0, 3, 150_000, 2880].entries()) {
    if (i > 0) await writer.chain({ tags: { TRACKNUMBER: i } });
    await writer.write(sine(48000, 200, length));
  }
  const file = await writer.end();
  expect((await openAudio(file)).info.links.map(({ length, tags }) => [length, tags])).toEqual([
    [3000, { TITLE: 'a' }],
    ...[0, 3, 150_000, 2880].map((length, i) => [length, { TRACKNUMBER: `${i + 1}` }]),
  ]);
  expect(await decodeAudio(file)).toSatisfy(
    ({ channelData, warnings }) => channelData[0].length === 155_883 && warnings.length === 0,
  );
});

test('a voice note is 16 kHz mono, with three frames of 20 ms in a packet', async () => {
  const file = await encodeAudio(audio, {
    ...opus,
    sampleRate: 16000,
    channels: 1,
    framesPerPacket: 3,
    signalType: 'voice',
    bitrate: 16_000,
  });
  const [head, , ...packets] = packetsOf(file);
  expect([head[9], Buffer.from(head).readUInt32LE(12)]).toEqual([1, 16000]);
  expect(
    new Set(packets.slice(0, -1).map(([toc, count]) => `${toc >> 3}, ${toc & 3}, ${count & 63}`)),
  ).toEqual(new Set(['9, 3, 3']));
});

test.each([
  {},
  { framesPerPacket: 3, sampleRate: 16000, channels: 1 },
  { maxPageDelayMs: 0 },
  { frameDurationMs: 5 },
  { channels: 6 },
])('a size budget is kept, and used: %j', async (options) => {
  const long = music(48000, options.channels ?? 2, 10);
  const { length } = await encodeAudio(long, { ...opus, ...options, maxBytes: 40_000 });
  expect(length).toSatisfy((bytes) => bytes <= 40_000 && bytes > 33_000);
  await expectRejection(
    encodeAudio(long, { ...opus, ...options, maxBytes: 3000 }),
    'invalid-argument',
    /at least \d+/,
  );
});

test('channels without positions keep their order, and an LFE is not made of another speaker', async () => {
  for (const [channelMask, family] of [
    [0, 255],
    [0x60f, 1],
    [0x137, 255],
  ]) {
    expect(packetsOf(await encodeAudio({ ...music(48000, 6, 0.1), channelMask }, opus))[0][18]).toBe(family);
  }
});

test('tags and pictures survive decoding and encoding again', async () => {
  const first = await decodeAudio(
    await encodeAudio(audio, {
      ...opus,
      tags: { TITLE: 'a\0é', X: ['1', '2'] },
      pictures: [{ data: png(), type: 4 }],
    }),
  );
  expect(await decodeAudio(await encodeAudio(first, { ...opus, tags: { X: [] } }))).toMatchObject({
    tags: { TITLE: 'a\0é' },
    pictures: [{ type: 4, mimeType: 'image/png', width: 1, data: png() }],
  });
});

test('editing tags changes one link, and no audio page but for its number', async () => {
  const links = await Promise.all(
    [1, 2].map((serial) =>
      encodeAudio(audio, { format: 'opus', serial, tags: { Title: 'old', ALBUM: 'stays' } }),
    ),
  );
  const data = join([png(), random.bytes(200_000)]);
  const { bytes, warnings } = await remuxAudio(join(links), {
    link: 1,
    tags: { TITLE: 'new' },
    pictures: [{ data }],
  });
  const { info } = await openAudio(bytes);
  expect([info.links.map(({ tags }) => tags), warnings]).toEqual([
    ['old', 'new'].map((TITLE) => ({ TITLE, ALBUM: 'stays' })),
    [],
  ]);
  expectSame(info.links[1].pictures[0].data, data);
  expectSame(bytes.subarray(0, links[0].length), links[0]);
  expectSame(pagesOf(bytes).at(-1).subarray(26), pagesOf(links[1]).at(-1).subarray(26));
  expect((await decodeAudio(bytes)).warnings).toEqual([]);
  await expectRejection(remuxAudio(join(links), { link: 2 }), 'invalid-argument', /links 0 to 1/);
  await expectRejection(remuxAudio(await encodeAudio(audio, { format: 'wav' })), 'unsupported', /Only Opus/);
});

test.each([
  [{ bitrate: 96 }, /bitrate/],
  [{ bits: 16 }, /no bits/],
  [{ channels: 300 }, /255/],
  [{ framesPerPacket: 7 }, /1 to 6/],
  [{ tags: { 'A=B': 'c' } }, /tag name/],
  [{ pictures: [{ data: Uint8Array.of(1) }] }, /mimeType/],
  [{ maxBytes: 1e6 }, /length is known/],
  [{ target: 5 }, /target/],
  [{ serial: -1 }, /serial/],
])('%j is refused', (options, pattern) =>
  expectRejection(createAudioWriter(input, { ...opus, ...options }), 'invalid-argument', pattern),
);

test('PCM that ends inside a sample is not dropped in silence', async () => {
  const writer = await createAudioWriter(input, opus);
  await writer.write(new Int16Array(3));
  await expectRejection(writer.end(), 'invalid-argument', /partway/);
  await writer.write(new Int16Array(1));
  expect((await decodeAudio(await writer.end(), input)).channelData[0].length).toBe(2);
});
