// MP3 and ADTS files as other programs write and read them.

import { readFileSync, writeFileSync } from 'node:fs';
import { parseFile } from 'music-metadata';
import { decodeAudio, encodeAudio, openAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { asArray, ffmpegSamples, missing, shared, table, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { interleave, peakError, seeded } from '../support/signals.js';

const inFolder = scratchFolder();
const random = seeded(3);
const LIMIT = 10 ** (-85 / 20);
const noTools = missing('ffmpeg', 'mpg123', 'lame');
const mpg123Samples = (path) => asArray(Float32Array, tool('mpg123', ['-q', '-e', 'f32', '-s', path]));
const rows = table('corpus/MANIFEST.tsv').filter(({ path }) => /^mp3\/|^aac\/.*\.(aac|adts)$/.test(path));

/** The lengths that are not those of ffmpeg, and why. */
const LENGTHS = {
  // ffmpeg misses the Xing frame after a tag whose size is wrong.
  'mp3/media-bear-id3.mp3': 133632,
  'mp3/media-bear-id3-numeric-genre.mp3': 133632,
  // ffmpeg keeps the padding if other bytes follow, and does not find the frames after so much junk.
  'mp3/media-test-cbr-info-header-trailing-garbage.mp3': 44100,
  'mp3/media-100kB-garbage-prefix.mp3': 44100,
  // ffmpeg decodes a last frame that lacks its end.
  'mp3/music-metadata-bug-utf16bom-encoding.mp3': 9216,
  // ffmpeg and mpg123 follow false headers at the joint, and lose frames.
  'mp3/mediabunny-malformed-join.mp3': 376704,
};

async function infoOf(source) {
  const reader = await openAudio(source);
  await reader.close();
  return reader.info;
}

describe.skipIf(noTools || missing('corpus/mp3'))('the corpus', () => {
  test.each(rows.map((row) => [row.path, row]))('%s has its length and seeks exactly', async (path, row) => {
    const bytes = readFileSync(shared('corpus', path));
    // After a seek, HE-AAC only comes near the samples of a straight decode.
    const audio = await (/fdk-he/.test(path) ? decodeAudio(bytes) : expectConsistent(bytes, random));
    const length = LENGTHS[path] ?? Number.parseInt(row['sample_frames (tool)'], 10);
    expect([audio.channelData[0].length, (await infoOf(bytes)).length]).toEqual([length, length]);
    if (/cut short/.test(row.special) && !/incomplete/.test(path))
      expect(audio.warnings.join()).toMatch(/cut off/);
  });

  // The intensity stereo of the file that is left out here has bands that both programs get wrong (see docs/mp3.md).
  test.each(
    rows.map(({ path }) => path).filter((path) => /^mp3/.test(path) && !/incomplete|join|prefix/.test(path)),
  )('%s has the samples of mpg123 or ffmpeg', async (path) => {
    const ours = interleave((await decodeAudio(shared('corpus', path))).channelData);
    // mpg123 plays a VBRI frame as silence, and guesses a delay after a Xing header that states none.
    const theirs = (/vbri|utf16bom/.test(path) ? ffmpegSamples : mpg123Samples)(shared('corpus', path));
    expect(peakError(ours, theirs.subarray(0, ours.length))).toBeLessThan(LIMIT);
  });

  test('the frames after much junk are those of the file without it', async () => {
    const path = shared('corpus/mp3/media-100kB-garbage-prefix.mp3');
    writeFileSync(inFolder('rest.mp3'), readFileSync(path).subarray(100_000));
    expect(
      peakError((await decodeAudio(path)).channelData[0], mpg123Samples(inFolder('rest.mp3'))),
    ).toBeLessThan(LIMIT);
  });

  test('a bad joint has the samples of mpg123 on both sides', async () => {
    const path = shared('corpus/mp3/mediabunny-malformed-join.mp3');
    const [ours, theirs] = [interleave((await decodeAudio(path)).channelData), mpg123Samples(path)];
    const [before, after] = [2 * 1152 * 249, 2 * 1152 * 70];
    expect(peakError(ours.subarray(0, before), theirs.subarray(0, before))).toBeLessThan(LIMIT);
    expect(peakError(ours.subarray(-after), theirs.subarray(-after))).toBeLessThan(LIMIT);
  });

  const NAMES = {
    title: 'TITLE',
    artists: 'ARTIST',
    album: 'ALBUM',
    albumartists: 'ALBUMARTIST',
    genre: 'GENRE',
    composer: 'COMPOSER',
    label: 'ORGANIZATION',
    date: 'DATE',
    originaldate: 'ORIGINALDATE',
    isrc: 'ISRC',
    media: 'MEDIA',
    language: 'LANGUAGE',
    encodedby: 'ENCODEDBY',
    encodersettings: 'ENCODER',
    artistsort: 'ARTISTSORT',
    releasetype: 'RELEASETYPE',
    musicbrainz_albumid: 'MUSICBRAINZ_ALBUMID',
    musicbrainz_artistid: 'MUSICBRAINZ_ARTISTID',
    musicbrainz_recordingid: 'MUSICBRAINZ_TRACKID',
  };

  // Of the two tags before the joined file, music-metadata takes the second, and we take the first.
  test.each(rows.map(({ path }) => path).filter((path) => !/prefix|fdk|join/.test(path)))(
    '%s has the tags, pictures and chapters that music-metadata finds',
    async (path) => {
      const { common, format } = await parseFile(shared('corpus', path), { includeChapters: true });
      const { tags, pictures, chapters } = await infoOf(shared('corpus', path));
      for (const [theirs, ours] of Object.entries(NAMES))
        if (common[theirs]) expect([tags[ours]].flat(), ours).toEqual([common[theirs]].flat());
      const numbers = ['TRACKNUMBER', 'TRACKTOTAL', 'DISCNUMBER', 'DISCTOTAL'].map(
        (name) => Number(tags[name]) || null,
      );
      expect(numbers).toEqual([common.track.no, common.track.of, common.disk.no, common.disk.of]);
      expect(pictures.map(({ data }) => data.length)).toEqual(
        (common.picture ?? []).map(({ data }) => data.length),
      );
      for (const { start, end, title } of format.chapters ?? [])
        expect(chapters).toContainEqual({ startSeconds: start, endSeconds: end, title });
    },
  );
});

describe.skipIf(noTools)('a file made now', async () => {
  const LENGTH = 50_123;
  async function source(sampleRate, channels) {
    const path = inFolder(`${sampleRate}-${channels}.wav`);
    const channelData = music(sampleRate, channels, 7).channelData.map((plane) => plane.subarray(0, LENGTH));
    writeFileSync(path, await encodeAudio({ sampleRate, channelData }, { format: 'wav' }));
    return path;
  }

  test.each([
    [44100, 2, '-b 128'],
    [44100, 2, '-V 2 -p'],
    [48000, 1, '--abr 64'],
    [32000, 2, '-b 320'],
    [22050, 2, '-V 6 --resample 22.05'],
    [24000, 2, '-b 8 -m j --resample 24'],
    [8000, 1, '-b 32 --resample 8'],
    [44100, 2, '--freeformat -b 400'],
  ])(
    'by lame from %i Hz and %i channels with %s has its exact length',
    async (sampleRate, channels, flags) => {
      const path = inFolder('lame.mp3');
      tool('lame', ['--quiet', ...flags.split(' '), await source(sampleRate, channels), path]);
      const audio = await expectConsistent(readFileSync(path), random);
      const theirs = mpg123Samples(path);
      // At 8 kbit/s a frame is too small for LAME's header.
      expect([audio.channelData[0].length, audio.warnings]).toEqual([
        /-b 8 /.test(flags) ? theirs.length / 2 : LENGTH,
        [],
      ]);
      expect(peakError(interleave(audio.channelData), theirs)).toBeLessThan(LIMIT);
    },
  );

  test.each([
    ['mp3', '-q:a 3', LENGTH],
    ['mp3', '-b:a 64k -id3v2_version 3 -write_id3v1 1 -metadata title=x', LENGTH],
    ['mp2', '-b:a 192k'],
    ['wav', '-c:a libmp3lame'],
    ['wav', '-c:a mp2'],
    ['aac', '-aac_pns 0'],
  ])('by ffmpeg as %s with %s has the samples that ffmpeg reads', async (extension, flags, length) => {
    const path = inFolder(`ffmpeg.${extension}`);
    tool('ffmpeg', ['-v', 'error', '-y', '-i', await source(44100, 2), ...flags.split(' '), path]);
    const audio = await expectConsistent(readFileSync(path), random);
    const theirs = ffmpegSamples(
      path,
      ...(extension === 'aac' ? [] : ['-c:a', /mp2/.test(path + flags) ? 'mp2float' : 'mp3float']),
    );
    expect([audio.channelData[0].length, audio.warnings]).toEqual([length ?? theirs.length / 2, []]);
    expect(peakError(interleave(audio.channelData), theirs)).toBeLessThan(LIMIT);
  });

  test('keeps its chapters in Opus, as ffmpeg reads them', async () => {
    const [list, mp3, opus] = ['chapters.txt', 'chapters.mp3', 'chapters.opus'].map((name) => inFolder(name));
    const chapter = (start, end, title) =>
      `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${end}\ntitle=${title}\n`;
    writeFileSync(list, `;FFMETADATA1\n${chapter(0, 400, 'Één')}${chapter(400, 1000, 'Twee')}`);
    tool('ffmpeg', ['-v', 'error', '-i', await source(44100, 2), '-i', list, '-map_chapters', 1, mp3]);
    expect(String(timbrel(['info', mp3]).stdout)).toMatch(/chapters\n0:00.000: +Één\n0:00.400: +Twee/);
    timbrel(['convert', mp3, opus]);
    const { chapters } = JSON.parse(tool('ffprobe', ['-v', 'error', '-show_chapters', '-of', 'json', opus]));
    expect(chapters.map(({ start, tags }) => [start, tags.title])).toEqual([
      [0, 'Één'],
      [400, 'Twee'],
    ]);
  });
});
