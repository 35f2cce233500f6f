// Reading, writing and copying packets, and the flush of writers.

import { existsSync, writeFileSync } from 'node:fs';
import {
  createAudioWriter,
  createPacketWriter,
  decodeAudio,
  encodeAudio,
  openPackets,
  remuxAudio,
} from 'timbrel';
import { describe, expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { png } from '../../support/ogg.js';
import { lengthOf, liveTarget, readPackets, withGap, writePackets } from '../../support/packets.js';
import { expectRejection, expectSame, peakOf } from '../../support/signals.js';

const path = scratchFolder();
const audio = music(48000, 1, 2.01);
const LENGTH = audio.channelData[0].length;
const files = {
  opus: await encodeAudio(audio, { format: 'opus' }),
  vorbis: await encodeAudio(audio, { format: 'vorbis' }),
  lc3: await encodeAudio(audio, { format: 'lc3' }),
  wav: await encodeAudio(audio, { format: 'wav' }),
};
const samplesOf = async (source, options) => (await decodeAudio(source, options)).channelData[0];

describe('openPackets', () => {
  test.each(Object.keys(files))('%s packets follow each other, and a seek finds one', async (name) => {
    const { config, packets } = await readPackets(files[name]);
    const ends = packets.map(({ position, duration }) => position + duration);
    expect(packets.map(({ position }) => position + 0)).toEqual([0 - config.delay, ...ends.slice(0, -1)]);
    expect(ends.at(-1)).toBe(LENGTH);
    const reader = await openPackets(files[name]);
    for (const target of [70_001, 5, LENGTH - 1]) {
      await reader.seek(target);
      const { position, duration } = await reader.read();
      expect(position).toBeLessThanOrEqual(target);
      expect(position + duration).toBeGreaterThan(target);
    }
    await reader.seek(LENGTH);
    expect(await reader.read()).toBeNull();
  });

  test('packetDurationMs warns of frames that cannot be split, and is for Opus alone', async () => {
    expect((await readPackets(files.opus, { packetDurationMs: 10 })).warnings).toEqual([
      expect.stringMatching(/last 20 ms/),
    ]);
    await expectRejection(openPackets(files.vorbis, { packetDurationMs: 20 }), 'unsupported', /Only Opus/);
  });
});

describe('createPacketWriter', () => {
  test.each([
    ['opus', 'opus'],
    ['opus', 'webm'],
    ['vorbis', 'ogg'],
    ['vorbis', 'webm'],
    ['lc3', 'lc3'],
    ['wav', 'wav'],
    ['wav', 'mka'],
  ])('a gap in %s keeps its time in %s', async (name, format) => {
    const samples = await samplesOf(
      await writePackets(withGap(await readPackets(files[name]), 10_000, 70_000), { format }),
    );
    expect(samples.length).toBe(LENGTH);
    expect(peakOf(samples.subarray(45_000, 60_000))).toBeLessThan(1e-3);
    expect(peakOf(samples.subarray(-10_000))).toBeGreaterThan(0.01);
  });

  test("positions count at the config's rate, from any start", async () => {
    const { packets } = await readPackets(files.opus);
    const timed = [0, 1, 50].map((i) => ({
      data: packets[i].data,
      position: 123_456_789 + 320 * i,
      duration: 320,
    }));
    const config = { codec: 'opus', sampleRate: 16000, channels: 1 };
    expect(await lengthOf(await writePackets({ config, packets: timed }, { format: 'webm' }))).toBe(51 * 960);
  });

  test('a packet that is refused leaves the writer as it was', async () => {
    const { config, packets } = await readPackets(files.opus);
    const writer = await createPacketWriter(config, { format: 'opus' });
    for (const packet of packets.slice(0, 5)) await writer.write(packet);
    await expectRejection(writer.write(packets[1]), 'invalid-argument', /in order/);
    await expectRejection(writer.write({ ...packets[5], data: files.wav }), 'invalid-data');
    for (const packet of packets.slice(5)) await writer.write(packet);
    expectSame(await samplesOf(await writer.end()), await samplesOf(files.opus));
  });

  test('a flush of a live WebM stream sends a last packet that is short', async () => {
    const { config, packets } = await readPackets(files.opus);
    const { target, sent } = liveTarget();
    const warnings = [];
    const writer = await createPacketWriter(config, {
      format: 'webm',
      target,
      onWarning: (text) => warnings.push(text),
    });
    for (const packet of packets) await writer.write(packet);
    await writer.flush();
    expect(await lengthOf(sent())).toBe(960 * packets.length - config.delay);
    expect(warnings).toEqual([expect.stringMatching(/milliseconds were added/)]);
    await writer.end();
  });
});

describe.each(['opus', 'vorbis'])('a chain of %s', (name) => {
  const chain = async () =>
    Buffer.concat([files[name], await encodeAudio(music(48000, 1, 0.31), { format: name })]);

  test.each(['ogg', 'mka'])('keeps its length in %s', async (format) => {
    const source = await chain();
    const length = await lengthOf(source);
    expect(await lengthOf((await remuxAudio(source, { format })).bytes)).toBe(length);
    expect(await lengthOf(await writePackets(await readPackets(source), { format }))).toBe(length);
  });

  test('keeps the padding between its links in WebM, with a warning', async () => {
    const source = await chain();
    const { bytes, warnings } = await remuxAudio(source, { format: 'webm' });
    const added = (await lengthOf(bytes)) - (await lengthOf(source));
    expect(added).toBeGreaterThan(0);
    expect(added).toBeLessThan(2048);
    expect(warnings).toEqual([expect.stringMatching(/milliseconds were added/)]);
  });
});

describe('remuxAudio', () => {
  const part = { startSeconds: 0.7123, endSeconds: 1.5001 };

  test.each([
    ['opus', 'opus'],
    ['opus', 'webm'],
    ['vorbis', 'ogg'],
    ['vorbis', 'mka'],
    ['wav', 'wav'],
  ])('a part of %s is exact in %s', async (name, format) => {
    const { bytes, warnings } = await remuxAudio(files[name], { format, ...part });
    expect(warnings).toEqual([]);
    expectSame(await samplesOf(bytes), await samplesOf(files[name], part));
  });

  test.each([
    ['lc3', 'lc3'],
    ['vorbis', 'webm'],
  ])('a part of %s starts early in %s, by as much as the warning says', async (name, format) => {
    const { bytes, warnings } = await remuxAudio(files[name], { format, ...part });
    const seconds = Number(/starts (\S+) s early/.exec(warnings.join())[1]);
    expect(((await lengthOf(bytes)) - (await lengthOf(files[name], part))) / 48000).toBeCloseTo(seconds, 4);
  });

  test('a format that cannot hold the codec is refused, and no file is left', async () => {
    const target = path('refused.webm');
    await expectRejection(
      remuxAudio(files.wav, { format: 'webm', target }),
      'unsupported',
      /'mka', 'caf', 'aiff', 'wav' or 'raw'/,
    );
    expect(existsSync(target)).toBe(false);
  });
});

describe('an audio writer', () => {
  test.each([
    { format: 'opus' },
    { format: 'opus', frameDurationMs: 120 },
    { format: 'webm' },
    { format: 'ogg' },
    { format: 'wav' },
  ])('sends all that it was given at a flush: %o', async (options) => {
    const { target, sent } = liveTarget();
    const writer = await createAudioWriter({ sampleRate: 48000 }, { ...options, target });
    for (const count of [10_001, 333]) {
      await writer.write([audio.channelData[0].subarray(0, count)]);
      const { length } = writer;
      await writer.flush();
      expect(await lengthOf(sent())).toBeGreaterThanOrEqual(length);
    }
    await writer.end();
    expect(await lengthOf(sent())).toBe(writer.length);
  });

  test('lets other tasks run during one long write, which a signal can end', async () => {
    const controller = new AbortController();
    const { target, sent } = liveTarget();
    const writer = await createAudioWriter(
      { sampleRate: 48000 },
      { format: 'opus', target, signal: controller.signal },
    );
    const minute = new Float32Array(60 * 48000).map((_, i) => audio.channelData[0][i % LENGTH]);
    const written = writer.write(minute);
    setImmediate(() => controller.abort());
    await expect(written).rejects.toMatchObject({ name: 'AbortError' });
    expect(sent().length).toBeLessThan(10 * files.opus.length);
  });
});

describe('timbrel convert', () => {
  writeFileSync(path('in.opus'), files.opus);

  test.each([
    ['part.wav', '--start 0:00.5 --end 1.75', 60_000],
    ['part.webm', '--copy --start 0.5 --end 0:01.75', 60_000],
    ['whole.mka', '--codec pcm --track 0 --max-duration 3', LENGTH],
  ])('%s %s', async (name, flags, length) => {
    timbrel(['convert', path('in.opus'), path(name), ...flags.split(' ')]);
    expect(await lengthOf(path(name))).toBe(length);
  });

  test.each([
    ['--copy --max-duration 1', /2.01 seconds/],
    ['--max-rate 44.1k', /44100/],
    ['--track 1', /no track 1/],
    ['--start 1:99', /1:02\.5/],
    ['--codec flac', /'opus' or 'vorbis'/],
  ])('%s is refused', (flags, pattern) => {
    const { status, stderr } = tryTimbrel(['convert', path('in.opus'), path('no.webm'), ...flags.split(' ')]);
    expect(stderr).toMatch(pattern);
    expect(status).not.toBe(0);
    expect(existsSync(path('no.webm'))).toBe(false);
  });

  test('says that WebM has no room for a cover', async () => {
    const pictures = [{ data: png() }];
    await remuxAudio(files.opus, { pictures, target: path('cover.opus') });
    expect(timbrel(['convert', path('cover.opus'), path('cover.webm')]).stderr).toMatch(/holds no pictures/);
  });
});
