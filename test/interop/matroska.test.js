// MP3, AAC, ALAC and chapters in Matroska, against ffmpeg and MKVToolNix.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { CHAPTERS, chapterFlags, ffmpegFile, ffmpegTrack, ffprobeChapters } from '../support/ffmpeg-files.js';
import { readPackets } from '../support/packets.js';
import { missing, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { errorDb, expectSame, interleave, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(9);
const audio = music(44100, 2, 2.01);
const AAC = '-c:a aac -aac_pns 0';

/** Checks a file against ffmpeg in its length and its samples, and returns those. */
async function expectAsFfmpeg(name) {
  const { channelData, warnings } = await expectConsistent(readFileSync(path(name)), random);
  expect(warnings).toEqual([]);
  expect(errorDb(interleave(channelData), ffmpegTrack(path(name)))).toBeLessThan(-85);
  return channelData;
}

describe.skipIf(missing('ffmpeg', 'ffprobe', 'mkvmerge', 'mkvinfo'))('Matroska', () => {
  test.each([
    ['aac', AAC],
    ['aac', `${AAC} -ac 6 -live 1`],
    ['mp3', '-c:a libmp3lame'],
    ['mp2', '-c:a mp2'],
    ['alac', '-c:a alac'],
    ['alaw', '-c:a pcm_alaw'],
    ['ima-adpcm', '-c:a adpcm_ima_wav'],
    ['ms-adpcm', '-c:a adpcm_ms'],
  ])('%s from ffmpeg with %s', async (codec, flags) => {
    const file = ffmpegFile(audio, flags, path('in.mka'));
    expect((await openAudio(file)).info.codec).toBe(codec);
    await expectAsFfmpeg('in.mka');
  });

  test.each([
    ['in.m4a', AAC],
    ['in.m4a', '-c:a alac'],
    ['in.mp3', '-c:a libmp3lame'],
  ])('%s with %s from mkvmerge, which laces packets', async (name, flags) => {
    ffmpegFile(audio, flags, path(name));
    tool('mkvmerge', ['-q', '-o', path('merged.mka'), path(name)]);
    await expectAsFfmpeg('merged.mka');
  });

  test.each([
    ['A_AAC', AAC],
    ['A_MPEG/L3', '-c:a libmp3lame'],
    ['A_ALAC', '-c:a alac'],
  ])('a copy from MP4 is %s, with the exact length and the chapters', async (codecId, flags) => {
    const file = ffmpegFile(audio, `${chapterFlags(path('chapters'))} ${flags}`, path('in.mp4'));
    const [expected] = (await decodeAudio(file)).channelData;
    timbrel(['convert', '--copy', '--force', path('in.mp4'), path('copy.mka')]);
    expectSame((await expectAsFfmpeg('copy.mka'))[0], expected);
    expect(expected.length).toBe(audio.channelData[0].length);
    expect(ffprobeChapters(path('copy.mka'))).toEqual(CHAPTERS);
    const report = String(tool('mkvinfo', ['--all', path('copy.mka')]));
    expect(report).toContain(`Codec ID: ${codecId}`);
    expect(report).not.toMatch(/warning|error|unknown/i);

    // A part starts with several packets that are not heard. They have to outlast a second copy too.
    const { bytes, warnings } = await remuxAudio(file, { format: 'mka', startSeconds: 0.7, endSeconds: 1.5 });
    const again = (await remuxAudio(bytes, { format: 'mka' })).bytes;
    writeFileSync(path('part.mka'), again);
    expectSame((await expectAsFfmpeg('part.mka'))[0], expected.subarray(30_870, 66_150));
    expect([warnings, (await readPackets(again)).packets]).toEqual([[], (await readPackets(bytes)).packets]);
    expect(ffprobeChapters(path('part.mka')).map(({ startSeconds }) => startSeconds)).toEqual([0, 0.55]);
  });

  test.each([AAC, '-c:a libmp3lame', '-c:a alac', '-c:a alac -ac 6', '-c:a flac -strict -2'])(
    'a late start with %s is copied as silence',
    async (flags) => {
      const file = ffmpegFile(audio, `${flags} -t 0.5 -output_ts_offset 0.151`, path('late.mp4'));
      writeFileSync(path('late.mka'), (await remuxAudio(file, { format: 'mka' })).bytes);
      expectSame((await expectAsFfmpeg('late.mka'))[0], (await decodeAudio(file)).channelData[0]);
    },
  );

  test.each(['in.mka', 'in.webm'])('the chapters of %s are read', async (name) => {
    const file = ffmpegFile(audio, `${chapterFlags(path('chapters'))} -c:a libopus`, path(name));
    expect((await openAudio(file)).info.chapters).toMatchObject(
      CHAPTERS.map(({ title, startSeconds }) => ({ title, startSeconds: expect.closeTo(startSeconds, 1) })),
    );
  });
});
