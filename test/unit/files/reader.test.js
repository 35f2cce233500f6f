// openAudio, and damaged Ogg Opus.

import { writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { OggOpusMuxer } from 'timbrel/ogg';
import { expect, test } from 'vitest';
import { channelOf, chunksOf, counted, expectExactSeeks, music, trickle } from '../../support/audio.js';
import { inNewProcess, scratchFolder } from '../../support/cli.js';
import { bodyOf, edit, packetsOf, pagesOf } from '../../support/ogg.js';
import { serve, withRanges } from '../../support/server.js';
import { expectRejection, expectSame, join, peakError, range, seeded, snrDb } from '../../support/signals.js';

const path = scratchFolder();
const random = seeded(32);
const STEP = 2 ** -15;
const opus = (audio, options) => encodeAudio(audio, { format: 'opus', complexity: 3, ...options });
const file = await opus(music(48000, 2, 8), { tags: { TITLE: 'x' } });
const { channelData } = await decodeAudio(file);

test.each(
  ['opus', 'wav', 'lc3'].flatMap((format) => [
    [format, {}],
    [format, { sampleRate: 22050, channels: 1 }],
  ]),
)('seeks in %s with %j are exact', async (format, options) => {
  const bytes = await encodeAudio(music(48000, 2, 8), { format });
  await expectExactSeeks(
    await openAudio(bytes, options),
    (await decodeAudio(bytes, options)).channelData,
    random,
    STEP,
  );
});

test('info, reads of any size, and calls that are not waited for', async () => {
  const source = counted(file);
  const reader = await openAudio(source);
  expect(reader.info).toMatchObject({
    format: 'ogg',
    codec: 'opus',
    sampleRate: 48000,
    channels: 2,
    length: 384_000,
    durationSeconds: 8,
    tags: { TITLE: 'x' },
  });
  const chunks = await Promise.all([1, 50_000, 333, 1e9].map((frames) => reader.read(frames)));
  expect(chunks.map((chunk) => [chunk.position, chunk.channelData[1].length])).toEqual([
    [0, 1],
    [1, 50_000],
    [50_001, 333],
    [50_334, 333_666],
  ]);
  expectSame(channelOf(chunks, 1), channelData[1]);
  await reader.seek(1e9);
  expect([reader.position, await reader.read()]).toEqual([384_000, null]);
  await expectRejection(reader.seek(0.5), 'invalid-argument', /position/);
  await expectRejection(reader.read(0), 'invalid-argument', /frames/);
  await Promise.all([reader.close(), reader.close()]);
  await expectRejection(reader.read(), 'disposed');
  expect(source.closed).toBe(1);
});

test('a stream seeks forward, and says why it cannot go back', async () => {
  const reader = await openAudio(trickle(file));
  expect([reader.seekable, reader.info.length]).toEqual([false, undefined]);
  await reader.seek(200_000);
  expectSame((await reader.read(100)).channelData[0], channelData[0].subarray(200_000, 200_100));
  await expectRejection(
    reader.seek(0).then(() => reader.read()),
    'unsupported',
    /cannot go back/,
  );
});

test('a live stream is decoded as it comes, and closing ends a read that waits', async () => {
  const pages = pagesOf(file);
  const reader = await openAudio(
    new ReadableStream({ start: (controller) => controller.enqueue(join(pages.slice(0, 3))) }),
  );
  expect((await reader.read(40_000)).channelData[0].length).toBe(40_000);
  const waiting = reader.read(40_000);
  await new Promise((resolve) => setTimeout(resolve));
  await reader.close();
  expect((await waiting).position).toBe(40_000);
});

test('a reader that is dropped closes its file quietly', () => {
  writeFileSync(path('a.opus'), file);
  const script = `
    import { openAudio } from 'timbrel';
    const warnings = [];
    process.on('warning', ({ message }) => warnings.push(message));
    for (let i = 0; i < 20; i++) await openAudio(${JSON.stringify(path('a.opus'))});
    for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
    console.log(JSON.stringify(warnings));`;
  expect(inNewProcess(script, '--expose-gc')).toEqual([]);
});

test('in two hours behind a URL, opening and seeking each fetch little', async () => {
  const packets = packetsOf(file).slice(2, 402);
  const quiet = Uint8Array.of(0xfc, 0xff, 0xfe);
  const muxer = new OggOpusMuxer({ channels: 2 });
  // Long silences make the bitrate far from even.
  const long = join([
    ...range(360_000, (i) => muxer.write(i % 90_000 < 30_000 ? quiet : packets[i % 400])),
    muxer.end(),
  ]);
  const server = withRanges(long);
  const reader = await openAudio(await serve(server));
  expect([reader.info.length, long.length > 5e7, server.sent < 200_000]).toEqual([345_599_688, true, true]);
  for (const position of range(25, () => random.int(0, 345_000_000))) {
    server.sent = 0;
    await reader.seek(position);
    expect((await reader.read(1000)).position).toBe(position);
    expect(server.sent).toBeLessThan(1_000_000);
  }
  await reader.close();
});

test('a server without ranges allows seeking too', async () => {
  const reader = await openAudio(await serve((_, response) => response.end(file)));
  for (const position of [300_000, 5]) {
    await reader.seek(position);
    expectSame((await reader.read(100)).channelData[0], channelData[0].subarray(position, position + 100));
  }
  await reader.close();
});

test.each([false, true])(
  '100 links of differing formats lose no sample, and each has only its own tags (one serial: %s)',
  async (same) => {
    const lengths = range(100, () => random.int(1, 30_000));
    const planes = music(48000, 3, 1).channelData;
    const links = await Promise.all(
      lengths.map((length, i) =>
        opus(
          { sampleRate: 48000, channelData: planes.slice(i % 3).map((plane) => plane.subarray(0, length)) },
          { serial: same ? 7 : i, tags: { [`T${i}`]: i } },
        ),
      ),
    );
    const expected = lengths.map((length, i) => [3 - (i % 3), length, { [`T${i}`]: `${i}` }]);
    for (const source of [join(links), trickle(join(links))]) {
      const reader = await openAudio(source);
      if (reader.seekable)
        expect(reader.info.links.map(({ channels, length, tags }) => [channels, length, tags])).toEqual(
          expected,
        );
      const chunks = await chunksOf(reader);
      const found = range(100, (i) => chunks.filter(({ link }) => link === i)).map((own) => [
        own[0].channelData.length,
        channelOf(own).length,
        own[0].tags,
      ]);
      expect([found, reader.warnings]).toEqual([expected, []]);
    }
    await expectExactSeeks(
      await openAudio(join(links), { channels: 1 }),
      (await decodeAudio(join(links), { channels: 1 })).channelData,
      random,
      STEP,
    );
  },
);

test('long files that were joined with one serial number are told apart', async () => {
  const parts = await Promise.all(
    [20, 9, 31].map((seconds) => opus(music(48000, 2, seconds), { serial: 0, complexity: 0 })),
  );
  for (const order of [
    [0, 1, 2],
    [1, 2],
    [0, 0],
    [2, 1],
    [1, 0, 2],
  ]) {
    expect(
      (await openAudio(join(order.map((i) => parts[i])))).info.links.map(
        ({ durationSeconds }) => durationSeconds,
      ),
    ).toEqual(order.map((i) => [20, 9, 31][i]));
  }
});

test('the gain option picks the gain of the header, of a tag, or none', async () => {
  const bytes = await opus(music(48000, 2, 8), {
    gainDb: -6,
    tags: { R128_TRACK_GAIN: -768, R128_ALBUM_GAIN: 256 },
  });
  for (const [gain, decibels] of [
    [undefined, -6],
    ['track', -9],
    ['album', -5],
    ['none', 0],
  ]) {
    expect(
      snrDb(
        (await decodeAudio(bytes, { gain })).channelData[0],
        channelData[0].map((x) => x * 10 ** (decibels / 20)),
      ),
    ).toBeGreaterThan(80);
  }
});

test('a bad page is bridged, so that later audio keeps its time', async () => {
  const pages = pagesOf(file);
  pages[4][100] ^= 1;
  const damaged = await decodeAudio(join(pages));
  expect(damaged.warnings).toEqual([
    expect.stringMatching(/no Ogg page/),
    expect.stringMatching(/missing at 2.0 s/),
  ]);
  expectSame(damaged.channelData[0].subarray(0, 95_000), channelData[0].subarray(0, 95_000));
  expect(peakError(damaged.channelData[0].subarray(170_000), channelData[0].subarray(170_000))).toBeLessThan(
    STEP,
  );
});

test('a file that is cut off gives all its whole pages', async () => {
  const pages = pagesOf(file);
  const cut = join([...pages.slice(0, 5), pages[5].subarray(0, pages[5].length - 1)]);
  for (const source of [cut, trickle(cut)]) {
    const {
      channelData: [plane],
      warnings,
    } = await decodeAudio(source);
    expectSame(plane, channelData[0].subarray(0, 3 * 48000 - 312));
    expect(warnings).toEqual([expect.stringMatching(/cut off/)]);
  }
  expect((await openAudio(cut)).info.length).toBe(3 * 48000 - 312);
  await expectRejection(decodeAudio(file.subarray(0, 100)), 'invalid-data', /inside its headers/);
  await expectRejection(decodeAudio(file.subarray(5000)), 'invalid-data', /beginning is missing/);
});

test("a header's claims are not believed", async () => {
  const pages = pagesOf(file);
  const withEdit = (index, change) => join(pages.with(index, edit(pages[index], change)));
  const hugeTags = await decodeAudio(withEdit(1, (page) => bodyOf(page).writeUInt32LE(2 ** 32 - 1, 8)));
  expect([hugeTags.channelData[0].length, hugeTags.warnings]).toEqual([
    384_000,
    [expect.stringMatching(/tags are damaged/)],
  ]);
  const hugeGap = join([
    ...pages.slice(0, 3),
    ...pages.slice(4).map((page) => edit(page, (copy) => copy.writeUInt8(1, 11))),
  ]);
  expect((await decodeAudio(hugeGap)).channelData[0].length).toBe(336_000);
  await expectRejection(
    decodeAudio(withEdit(0, (page) => bodyOf(page).writeUInt8(9, 18))),
    'unsupported',
    /family 9/,
  );
  await expectRejection(
    decodeAudio(withEdit(0, (page) => bodyOf(page).writeUInt8(200, 9))),
    'invalid-data',
    /200 channels/,
  );
});

test('damage behind good checksums gives audio or a clear error', async () => {
  const small = pagesOf(
    join(
      await Promise.all(
        [3, 1].map((channels) =>
          opus(music(48000, channels, 0.2), { maxPageDelayMs: 40, tagPadding: 0, bitrate: 24_000 }),
        ),
      ),
    ),
  );
  for (let round = 0; round < 500; round++) {
    const spoil = (page) =>
      page.writeUInt8(
        random.pick([0, 255, random.int(0, 255)]),
        random.int(5, random.pick([21, page.length - 1])),
      );
    const bytes = join(
      small.filter(() => random() > 0.03).map((page) => (random() < 0.15 ? edit(page, spoil) : page)),
    );
    const result = await openAudio(bytes, random.pick([{}, { sampleRate: 16000 }]))
      .then((reader) =>
        reader
          .seek(random.int(0, 20_000))
          .then(() => chunksOf(reader))
          .then(() => decodeAudio(bytes)),
      )
      .catch((error) => error);
    expect(result.code ?? result.warnings ?? result).toSatisfy(
      (x) => Array.isArray(x) || ['invalid-data', 'unsupported'].includes(x),
    );
  }
});

test('raw PCM takes its format from the options', async () => {
  const { sampleRate, channelData: planes } = await decodeAudio(Uint8Array.of(0x40, 0, 0xc0, 0), {
    raw: { sampleRate: 8000, channels: 2, encoding: 's16be' },
  });
  expect([sampleRate, planes.map((plane) => [...plane])]).toEqual([8000, [[0.5], [-0.5]]]);
  await expectRejection(decodeAudio(new Uint8Array(4), { raw: {} }), 'invalid-argument', /raw.sampleRate/);
});
