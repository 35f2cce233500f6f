// Tags, pictures and chapters through every pair of formats that hold them.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createAudioWriter, decodeAudio, encodeAudio, remuxAudio } from 'timbrel';
import { FileEncoderStream } from 'timbrel/streams';
import { describe, expect, test } from 'vitest';
import { music } from '../../support/audio.js';
import { scratchFolder, timbrel, tryTimbrel } from '../../support/cli.js';
import { file, lameFrames } from '../../support/mpeg-files.js';
import { png } from '../../support/ogg.js';
import { expectRejection } from '../../support/signals.js';

const path = scratchFolder();
const audio = music(48000, 1, 0.6);
const tags = { TITLE: 'Één 歌', ARTIST: 'Band', TRACKNUMBER: '3', TRACKTOTAL: '12', MOOD: 'calm' };
const chapters = [
  { startSeconds: 0, title: 'Intro' },
  { startSeconds: 0.25, title: 'Één' },
];
const all = { tags, chapters, pictures: [{ data: png() }] };
const FORMATS = ['mp3', 'm4a', 'aac', 'flac', 'opus', 'mka'];

function expectAll(decoded, format) {
  const names = Object.keys(decoded.tags).filter((name) => name !== 'ENCODER');
  // Only Vorbis comments spell chapters as tags.
  expect(names.filter((name) => !(/flac|opus/.test(format) && /^CHAPTER/.test(name))).sort()).toEqual(
    Object.keys(tags).sort(),
  );
  expect(decoded).toMatchObject({
    tags,
    chapters,
    pictures: [{ data: new Uint8Array(png()) }],
    warnings: [],
  });
}

describe.each(FORMATS)('from %s', async (from) => {
  test.each(FORMATS)('they survive a conversion to %s', async (format) => {
    const source = await decodeAudio(await encodeAudio(audio, { format: from, ...all }));
    expectAll(await decodeAudio(await encodeAudio(source, { format })), format);
  });
});

test.each([
  ['opus', 'mka'],
  ['opus', 'm4a'],
  ['flac', 'm4a'],
  ['mp3', 'mka'],
  ['m4a', 'aac'],
  ['mka', 'opus'],
])('they survive a copy from %s to %s', async (from, format) => {
  const { bytes } = await remuxAudio(await encodeAudio(audio, { format: from, ...all }), { format });
  expectAll(await decodeAudio(bytes), format);
});

test.each(['mp3', 'm4a', 'opus'])('a writer and a stream write them into %s', async (format) => {
  const writer = await createAudioWriter({ sampleRate: 48000 }, { format, ...all });
  await writer.write(audio.channelData);
  const bytes = await writer.end();
  expectAll(await decodeAudio(bytes), format);
  const stream = ReadableStream.from([await decodeAudio(bytes)]).pipeThrough(
    new FileEncoderStream({ format }),
  );
  expectAll(await decodeAudio(stream), format);
});

test.each(FORMATS)('the chapters option replaces or removes those of %s', async (format) => {
  const file = await encodeAudio(audio, { format, ...all });
  const other = [{ startSeconds: 0, title: 'Only' }];
  expect(
    (await decodeAudio((await remuxAudio(file, { format, chapters: other })).bytes)).chapters,
  ).toMatchObject(other);
  expect(
    (await decodeAudio((await remuxAudio(file, { format, chapters: [] })).bytes)).chapters,
  ).toBeUndefined();
  const again = await encodeAudio(await decodeAudio(file), { format, chapters: [] });
  expect((await decodeAudio(again)).chapters).toBeUndefined();
});

test.each([
  ['text', /chapters must be an array/],
  [[{ title: 'x' }], /startSeconds/],
  [[{ startSeconds: 2, endSeconds: 1 }], /endSeconds/],
  [[{ startSeconds: 0, title: 7 }], /title/],
])('the chapters %j are refused', async (given, pattern) => {
  await expectRejection(encodeAudio(audio, { format: 'mp3', chapters: given }), 'invalid-argument', pattern);
});

describe('convert', () => {
  const convert = (...args) => tryTimbrel(['convert', ...args], { cwd: path() });

  test('keeps them, and says what a format cannot hold', async () => {
    writeFileSync(path('a.flac'), await encodeAudio(audio, { format: 'flac', ...all }));
    for (const name of ['a.mp3', 'a.m4b']) {
      expect(convert('a.flac', name)).toMatchObject({ status: 0, stderr: '' });
      expectAll(await decodeAudio(path(name)), name);
    }
    expect(convert('a.mp3', 'a.lc3').stderr).toMatch(/holds no pictures.*\n.*holds no chapters/);
  });

  test("keeps another program's MP3 file that has the name of a folder's output, and retags one in place", async () => {
    const theirs = file(await lameFrames({ bitrate: 64 }));
    mkdirSync(path('folder'));
    writeFileSync(path('folder/song.mp3'), theirs);
    writeFileSync(path('song.wav'), await encodeAudio(audio, { format: 'wav' }));
    expect(convert('song.wav', 'folder/', '--format', 'mp3').stderr).toMatch(/no earlier output/);
    expect(readFileSync(path('folder/song.mp3'))).toEqual(theirs);
    timbrel(['convert', 'folder/song.mp3', 'folder/song.mp3', '--tag', 'TITLE=x'], { cwd: path() });
    expect(await decodeAudio(path('folder/song.mp3'))).toMatchObject({
      tags: { TITLE: 'x' },
      channelData: (await decodeAudio(theirs)).channelData,
    });
  });

  test.each(['flac', 'mp3', 'm4a'])(
    'replaces neither of two masters that *.%s matches, but its own output',
    async (format) => {
      const [one, two] = [`one.${format}`, `two.${format}`];
      writeFileSync(path(one), await encodeAudio(audio, { format }));
      const master = Buffer.from(await encodeAudio(audio, { format, tags }));
      writeFileSync(path(two), master);
      expect(convert(one, two).status).not.toBe(0);
      expect(readFileSync(path(two))).toEqual(master);
      for (const flags of [[], ['--tag', 'TITLE=x'], []])
        timbrel(['convert', one, `out.${format}`, ...flags], { cwd: path() });
      expect(existsSync(path(`out.${format}`))).toBe(true);
    },
  );
});
