// WebM and Matroska from ffmpeg and from Chromium's MediaRecorder.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio, remuxAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { openHost } from '../../bench/hosts/index.mjs';
import { counted, expectExactSeeks, music, trickle } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { expectValid, noOpusTools, opusdec } from '../support/opus-tools.js';
import { ffmpegSamples, missing, tool } from '../support/peers.js';
import { expectRejection, expectSame, interleave, peakError, range, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(23);
const STEP = 2 ** -15;

/** Written to a pipe, it has no sizes and no cues. */
function ffmpeg(audio, flags, piped = false) {
  const output = tool(
    'ffmpeg',
    ['-v', 'error', '-y', '-i', '-', '-c:a', 'libopus', ...flags.split(' '), piped ? '-' : path('made')],
    { input: encodeWav(audio) },
  );
  return piped ? output : readFileSync(path('made'));
}

/** It decodes as ffmpeg says, seeks, and becomes an Ogg file that opusdec decodes alike. */
async function expectReadable(file) {
  writeFileSync(path('in.webm'), file);
  const { channelData, warnings } = await decodeAudio(file);
  const samples = interleave(channelData);
  expect(
    peakError(samples, ffmpegSamples(path('in.webm'), '-c:a', 'libopus', '-request_sample_fmt', 'flt')),
  ).toBeLessThanOrEqual(STEP);
  expect(warnings).toEqual([]);
  expectSame(interleave((await decodeAudio(trickle(file, 77))).channelData), samples);
  await expectExactSeeks(await openAudio(file), channelData, random, STEP);
  expect((await remuxAudio(file, { target: path('out.opus') })).warnings).toEqual([]);
  expectValid(path('out.opus'));
  expect(peakError(opusdec(path('out.opus')), samples)).toBeLessThanOrEqual(STEP);
  return channelData;
}

describe.skipIf(noOpusTools)('WebM', () => {
  test.each([
    [2, '-f webm', false],
    [1, '-frame_duration 60 -f webm', true],
    [2, '-frame_duration 2.5 -live 1 -f webm', true],
    [6, '-cluster_time_limit 100 -f matroska', false],
  ])('%i channels with %s', async (channels, flags, piped) => {
    const [plane] = await expectReadable(ffmpeg(music(48000, channels, 12.345), flags, piped));
    expect(plane.length).toBe(592_560);
  });

  test.skipIf(missing('chromium')).each([false, true])(
    "Chromium's recording, with video: %s",
    async (withVideo) => {
      const host = await openHost('chromium');
      try {
        const [plane] = await expectReadable(
          Buffer.from(await host.call('test/support/browser-audio.js', 'record', 3000, withVideo), 'base64'),
        );
        expect(plane.length).toBeGreaterThan(48000);
      } finally {
        await host.close();
      }
    },
  );

  test('tags are read, and go along into Ogg', async () => {
    writeFileSync(
      path('tagged.webm'),
      ffmpeg(music(48000, 1, 1), '-metadata title=Café -metadata artist=Me -f webm'),
    );
    expect((await decodeAudio(path('tagged.webm'))).tags).toMatchObject({ TITLE: 'Café', ARTIST: 'Me' });
    timbrel(['convert', '--copy', path('tagged.webm'), path('tagged.opus'), '--tag', 'ARTIST=You']);
    expect(expectValid(path('tagged.opus'))).toMatch(/TITLE=Café\n.*ARTIST=You/s);
  });

  test('a seek in twenty minutes without cues reads little', async () => {
    const file = tool('ffmpeg', [
      '-v',
      'error',
      '-f',
      'lavfi',
      '-i',
      'anoisesrc=d=1200',
      '-c:a',
      'libopus',
      '-compression_level',
      0,
      '-f',
      'webm',
      '-',
    ]);
    const source = counted(file);
    const reader = await openAudio(source);
    expect([reader.info.length, source.bytesRead < 400_000, file.length > 5_000_000]).toEqual([
      57_600_000,
      true,
      true,
    ]);
    for (const position of range(20, () => random.int(0, 57_000_000))) {
      source.bytesRead = 0;
      await reader.seek(position);
      await reader.read(100);
      expect(source.bytesRead).toBeLessThan(400_000);
    }
  });

  test('damage gives the audio around it and a warning, and a chunk without its start is named', async () => {
    const file = ffmpeg(music(48000, 1, 10), '-cluster_time_limit 1000 -f webm', true);
    const cut = await decodeAudio(file.subarray(0, file.length - 5000));
    expect(cut.warnings).toEqual([expect.stringMatching(/cut off/)]);
    expect(cut.channelData[0].length).toBeGreaterThan(9 * 48000);
    const damaged = await decodeAudio(Buffer.from(file).fill(0, 30_000, 31_000));
    expect(damaged.warnings[0]).toMatch(/damaged/);
    expect(damaged.channelData[0].length).toBeGreaterThan(8.5 * 48000);
    await expectRejection(
      decodeAudio(file.subarray(file.indexOf('1f43b675', 0, 'hex'))),
      'unsupported',
      /later chunk/,
    );
  });

  test('damage anywhere gives audio or a clear error', async () => {
    const good = ffmpeg(music(48000, 2, 0.3), '-b:a 16k -f webm');
    for (let round = 0; round < 400; round++) {
      const file = Uint8Array.from(good.subarray(0, random.pick([good.length, random.int(4, good.length)])));
      for (let i = 0; i < 3; i++)
        file[random.int(4, file.length)] = random.pick([0, 255, random.int(0, 255)]);
      for (const action of [
        openAudio(file).then((reader) => reader.seek(9000).then(() => decodeAudio(file))),
        remuxAudio(file),
      ]) {
        const result = await action.catch((error) => error);
        expect(result.code ?? result.warnings ?? result).toSatisfy(
          (x) => Array.isArray(x) || ['invalid-data', 'unsupported'].includes(x),
        );
      }
    }
  });
});
