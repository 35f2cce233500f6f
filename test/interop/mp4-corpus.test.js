// The MP4 and Matroska files of the corpus: their samples against ffmpeg, and their tags against music-metadata.

import { readFileSync } from 'node:fs';
import { parseFile } from 'music-metadata';
import { decodeAudio, openAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { ffmpegTrack, ffprobeChapters } from '../support/ffmpeg-files.js';
import { missing, shared, table, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { errorDb, expectRejection, interleave, peakOf, rmsDb, seeded } from '../support/signals.js';

const scratch = scratchFolder();
const random = seeded(6);
const rows = table('corpus/MANIFEST.tsv').filter(({ path }) => /^(mp4|mka)\//.test(path));
const nameOf = ({ path }) => path.slice(4).replace(/\.\w+$/, '');

const REFUSED = { 'media-sample_ac3': /AC-3/, 'media-sample_ac4_protected': /DRM/ };
/** ffmpeg 5.1 cannot read these, or they have no audio. They have tests of their own. */
const APART = ['media-sample_ipcm_24le', 'media-sample_fpcm_32le', 'music-metadata-issue-133'];

/**
 * The length that a file's edits and times give, where ffmpeg decodes another, and the samples at the start that
 * ffmpeg leaves out. Those are the silence before a late start, and FAAC's first frame after it.
 */
const LENGTHS = {
  'decode-hk': [110_592],
  'lofty-rs-non_full_meta_atom': [68_546],
  'media-bbb_1ch_16kHz_aac': [16_000],
  'media-bbb_1ch_8kHz_aac_lc': [24_000],
  'media-bt601': [44_951, 2964],
  'media-dolbyVision-hdr': [4631],
  'media-long_edit_list_audioonly': [68_282],
  'media-sample': [47_064, 2964],
  'media-sample_ac3_aac': [14_304],
  'media-sample_alac': [48_011, 2955],
  'media-sample_audio_only': [47_976, 2920],
  'media-sample_empty_track': [48_020, 2964],
  'media-sample_ipcm_16be': [48_011, 2955],
  'media-sample_mdat_too_long': [47_064, 2964],
  'media-sample_twos_pcm': [48_011, 2955],
  'media-sample_with_chapters': [48_019, 2964],
  'media-sample_with_metadata': [47_064, 2964],
  'media-sample_with_nero_chapters_only': [48_019, 2964],
  'media-sample_with_numeric_genre': [47_064, 2964],
  'mediabunny-edts': [396_900],
  'music-metadata-pr-544': [1152],
};
/** The frames with noise substitution, which is random, and so is compared by its energy. */
const NOISY_FRAMES = { 'media-bbb_1ch_16kHz_aac': [0, 3], 'media-sample_ac3_aac': [3, 5] };

const pathOf = (name) => shared('corpus', rows.find((row) => nameOf(row) === name).path);
const casesOf = (list) => list.map((row) => [nameOf(row), row]);

describe.skipIf(missing('corpus/mp4', 'corpus/mka', 'corpus/aac', 'ffmpeg', 'ffprobe'))('the corpus', () => {
  const readable = rows.filter((row) => !REFUSED[nameOf(row)]);

  test.each(casesOf(readable.filter((row) => !APART.includes(nameOf(row)))))(
    '%s agrees with ffmpeg',
    async (name, row) => {
      const file = readFileSync(pathOf(name));
      const { channelData, warnings } = await expectConsistent(file, random);
      const { codec, tracks, channels } = (await openAudio(file)).info;
      const [length, start = 0] = LENGTHS[name] ?? [Number.parseInt(row['sample_frames (tool)'], 10)];
      expect([channelData[0].length, warnings]).toEqual([length, []]);
      expect(peakOf(channelData[0].subarray(0, start))).toBeLessThan(1e-3);
      const theirs = ffmpegTrack(pathOf(name), { codec, track: tracks.findIndex((each) => each.default) });
      const ours = interleave(channelData.map((plane) => plane.subarray(start))).subarray(0, theirs.length);
      const [from, to] = (NOISY_FRAMES[name] ?? [0, 0]).map((frame) => 1024 * frame * channels);
      if (to > 0) expect(rmsDb(ours.subarray(from, to))).toBeCloseTo(rmsDb(theirs.subarray(from, to)), 0);
      expect(errorDb(ours.fill(0, from, to), theirs.subarray(0, ours.length).fill(0, from, to))).toBeLessThan(
        -85,
      );
    },
  );

  test.each(Object.entries(REFUSED))('%s is refused by name', (name, reason) =>
    expectRejection(decodeAudio(pathOf(name)), 'unsupported', reason),
  );

  test.each(APART.slice(0, 2))('%s has the sound of its twin of 16 bits', async (name) => {
    const [ours, twin] = await Promise.all(
      [name, 'media-sample_ipcm_16be'].map((each) => decodeAudio(pathOf(each))),
    );
    expect(errorDb(ours.channelData[0], twin.channelData[0])).toBeLessThan(-85);
    expect(rmsDb(twin.channelData[0])).toBeGreaterThan(-70);
  });

  // ffmpeg 5.1 skips twice the edit in such a file, so its samples are taken from the file without one.
  test.each(['fdk-he-48k-48k', 'fdk-hev2-48k-24k'])(
    '%s is HE-AAC with an edit, and in Matroska',
    async (name) => {
      const original = shared('corpus/aac', `${name}.m4a`);
      tool('ffmpeg', [
        '-v',
        'error',
        '-y',
        '-i',
        original,
        '-c',
        'copy',
        '-output_ts_offset',
        -0.1,
        scratch('he.m4a'),
      ]);
      const file = readFileSync(scratch('he.m4a'));
      const theirs = ffmpegTrack(original).subarray(2 * 4800);
      for (const bytes of [file, (await remuxAudio(file, { format: 'mka' })).bytes]) {
        const { channelData, sampleRate } = await decodeAudio(bytes);
        expect(sampleRate).toBe(48000);
        expect(errorDb(interleave(channelData), theirs)).toBeLessThan(-85);
      }
    },
  );

  test('a file whose samples were removed has none, and a warning', async () => {
    const { channelData, warnings } = await decodeAudio(pathOf('music-metadata-issue-133'));
    expect([channelData[0].length, warnings]).toEqual([0, ['The file is cut off.']]);
  });

  test.each(casesOf(readable.filter(({ special }) => /tags|gnre|memo|meta |8 kHz|edit list/.test(special))))(
    'the tags of %s are those of music-metadata',
    async (name) => {
      const { tags, pictures } = await decodeAudio(pathOf(name), { endSeconds: 0.01 });
      const { common } = await parseFile(pathOf(name));
      const theirs = {
        TITLE: common.title,
        ARTIST: common.artist,
        ALBUM: common.album,
        ALBUMARTIST: common.albumartist,
        COMPOSER: common.composer?.[0],
        GENRE: common.genre?.[0],
        DATE: common.date,
        COMMENT: common.comment?.[0].text,
        COPYRIGHT: common.copyright,
        TRACKNUMBER: common.track.no,
        TRACKTOTAL: common.track.of,
        DISCNUMBER: common.disk.no,
        DISCTOTAL: common.disk.of,
        BPM: common.bpm,
        WORK: common.work,
        MOVEMENTNAME: common.movement,
        TITLESORT: common.titlesort,
        ARTISTSORT: common.artistsort,
        ALBUMSORT: common.albumsort,
        PODCASTURL: common.podcasturl,
      };
      const found = Object.entries(theirs).filter(([, value]) => value);
      expect(tags).toMatchObject(Object.fromEntries(found.map(([key, value]) => [key, String(value)])));
      expect(pictures.map(({ mimeType, data }) => [mimeType, data.length])).toEqual(
        (common.picture ?? []).map(({ format, data }) => [format, data.length]),
      );
    },
  );

  test.each(['media-sample_with_chapters', 'media-sample_with_nero_chapters_only'])(
    '%s has the chapters that ffprobe finds',
    async (name) => {
      const { chapters } = (await openAudio(readFileSync(pathOf(name)))).info;
      const theirs = ffprobeChapters(pathOf(name));
      expect(chapters.length).toBeGreaterThan(1);
      expect(chapters).toEqual(
        theirs.map((each) => ({
          ...each,
          startSeconds: expect.closeTo(each.startSeconds, 3),
          endSeconds: expect.closeTo(each.endSeconds, 3),
        })),
      );
    },
  );
});
