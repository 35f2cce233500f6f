// MP4 and QuickTime files that ffmpeg and Chromium make now.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio, remuxAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { openHost } from '../../bench/hosts/index.mjs';
import { chunksOf, music, trickle } from '../support/audio.js';
import { scratchFolder, timbrel } from '../support/cli.js';
import { CHAPTERS, chapterFlags, ffmpegFile, ffmpegTrack, ffprobe } from '../support/ffmpeg-files.js';
import { lengthOf } from '../support/packets.js';
import { missing, tool } from '../support/peers.js';
import { expectConsistent } from '../support/reading.js';
import { errorDb, expectRejection, expectSame, interleave, join, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(18);
const LENGTH = 54_321;
const VIDEO = '-f lavfi -i testsrc=d=2:s=64x48 -c:v mpeg4';

function sound(sampleRate = 48000, channels = 2) {
  const { channelData } = music(sampleRate, channels, LENGTH / sampleRate + 0.01);
  return { sampleRate, channelData: channelData.map((plane) => plane.subarray(0, LENGTH)) };
}

/** Noise substitution is random, so it is turned off where samples are compared. */
const made = (flags, audio = sound()) =>
  ffmpegFile(audio, flags.replace('-c:a aac', '$& -aac_pns 0'), path('in'));

/** Checks the file at "in" against ffmpeg, which leaves the padding at the end and leaves out a silence at the start. */
async function expectAsFfmpeg(file, silence = 0) {
  const { channelData, warnings, sampleRate } = await expectConsistent(file, random);
  const { info } = await openAudio(file);
  const samples = interleave(channelData.map((plane) => plane.subarray(silence)));
  expect(warnings).toEqual([]);
  expect(errorDb(samples, ffmpegTrack(path('in'), info).subarray(0, samples.length))).toBeLessThan(-85);
  return { ...info, sampleRate, length: channelData[0].length };
}

describe.skipIf(missing('ffmpeg', 'ffprobe'))('files of ffmpeg', () => {
  test.each([
    ['aac', '-c:a aac -f ipod', 44100, 2],
    ['aac', '-c:a aac -movflags faststart -f mp4', 48000, 6],
    ['aac', '-c:a aac -f mov', 96000, 2],
    ['aac', '-c:a aac -f 3gp', 8000, 1],
    ['alac', '-c:a alac -f ipod', 192000, 2],
    ['alac', '-c:a alac -sample_fmt s16p -f mov', 44100, 1],
    ['mp3', '-c:a libmp3lame -f mp4', 44100, 1],
    ['mp3', '-c:a libmp3lame -f mov', 22050, 2],
    ['opus', '-c:a libopus -f mp4', 48000, 6],
    ['opus', '-c:a libopus -frame_duration 2.5 -movflags delay_moov -frag_duration 100000 -f mp4', 48000, 1],
    ['flac', '-c:a flac -strict -2 -f mp4', 96000, 2],
    [
      'flac',
      '-c:a flac -strict -2 -movflags empty_moov+omit_tfhd_offset -frag_duration 300000 -f mp4',
      44100,
      2,
    ],
    ...['u8', 's8', 's16be', 's24be', 's32le', 'f32le', 'f64be'].map((name) => [
      'pcm',
      `-c:a pcm_${name} -f mov`,
      44100,
      2,
    ]),
    ['pcm', '-c:a pcm_s24le -f mov', 192000, 6],
    ['pcm', '-c:a pcm_f32be -f mov', 96000, 1],
    ['pcm', '-c:a pcm_s16le -movflags empty_moov -frag_duration 200000 -f mov', 48000, 2],
    ['alaw', '-c:a pcm_alaw -f mov', 8000, 2],
    ['mulaw', '-c:a pcm_mulaw -f mov', 8000, 1],
  ])(
    '%s with %s, at %i Hz in %i channels, has its exact length',
    async (codec, flags, sampleRate, channels) => {
      const info = await expectAsFfmpeg(made(flags, sound(sampleRate, channels)));
      expect(info).toMatchObject({ format: 'mp4', codec, sampleRate, channels, length: LENGTH });
    },
  );

  test.each([
    ['mp2', '-c:a mp2 -f mp4'],
    ['ima-adpcm', '-c:a adpcm_ima_qt -f mov'],
    ['ima-adpcm', '-c:a adpcm_ima_wav -f mov'],
    ['ms-adpcm', '-c:a adpcm_ms -f mov'],
    ['aac', '-c:a aac -f ismv'],
    ['aac', `${VIDEO} -c:a aac -movflags frag_keyframe+empty_moov+default_base_moof -f mp4`],
    ['aac', `${VIDEO} -c:a aac -movflags frag_keyframe+separate_moof -f mp4`],
    ['aac', `${VIDEO} -c:a aac -movflags frag_every_frame+empty_moov+omit_tfhd_offset -f mp4`],
  ])('%s with %s decodes as in ffmpeg', async (codec, flags) => {
    const info = await expectAsFfmpeg(made(flags));
    expect(info.codec).toBe(codec);
    expect(Math.abs(info.length - LENGTH)).toBeLessThan(1200);
  });

  test('a part that was cut out without encoding starts and ends where it was cut', async () => {
    writeFileSync(path('whole'), made('-c:a aac -f mp4', music(48000, 2, 4)));
    tool('ffmpeg', [
      '-v',
      'error',
      '-y',
      '-ss',
      2.5,
      '-i',
      path('whole'),
      '-c',
      'copy',
      '-f',
      'mp4',
      path('in'),
    ]);
    expect((await expectAsFfmpeg(readFileSync(path('in')))).length).toBe(72_000);
  });

  test('the edit of a fragmented file, which ffmpeg itself passes over, gives the same samples', async () => {
    const [expected] = (await decodeAudio(made('-c:a aac -f mp4'))).channelData;
    const file = made('-c:a aac -movflags delay_moov+dash -frag_duration 200000 -f mp4');
    expectSame((await expectConsistent(file, random)).channelData[0], expected);
  });

  test('fragmented files that state their offsets can be joined', async () => {
    const files = [sound(), music(48000, 2, 0.5)].map((audio) =>
      made('-c:a pcm_s16le -movflags empty_moov -frag_duration 200000 -f mov', audio),
    );
    const parts = await Promise.all(files.map(async (file) => (await decodeAudio(file)).channelData[0]));
    expectSame((await expectConsistent(Buffer.concat(files), random)).channelData[0], join(parts));
  });

  test('audio that starts late keeps its time', async () => {
    const file = made('-c:a alac -output_ts_offset 0.25 -f mp4');
    expect((await expectAsFfmpeg(file, 12_000)).length).toBe(12_000 + LENGTH);
  });

  test('the speakers of PCM come from the chan box', async () => {
    const file = made('-af channelmap=channel_layout=4.0 -c:a pcm_s16le -f mov', sound(48000, 4));
    expect((await expectAsFfmpeg(file)).channelMask).toBe(0x107);
  });

  test('tracks are listed, and the default is the enabled one that can be decoded', async () => {
    const file = made(
      '-map 0 -map 0 -map 0 -c:a:0 ac3 -c:a:1 alac -c:a:2 libopus -ac:a:2 1 -disposition:a:1 0 -disposition:a:2 default ' +
        '-metadata:s:a:1 language=deu -metadata:s:a:2 title=Notes -f mp4',
    );
    expect((await openAudio(file)).info.tracks).toEqual([
      { track: 0, codec: 'ac-3', sampleRate: 48000, channels: 2, default: false },
      { track: 1, codec: 'alac', sampleRate: 48000, channels: 2, language: 'deu', default: false },
      { track: 2, codec: 'opus', sampleRate: 48000, channels: 1, name: 'Notes', default: true },
    ]);
    const { channelData } = await decodeAudio(file, { track: 1 });
    expect(interleave(channelData)).toEqual(ffmpegTrack(path('in'), { track: 1 }));
    await expectRejection(decodeAudio(file, { track: 0 }), 'unsupported', /AC-3/);
  });

  test.each([
    ['-c:a eac3 -f mp4', /E-AC-3/],
    [
      `-c:a aac -encryption_scheme cenc-aes-ctr -encryption_key ${'1'.repeat(32)} -encryption_kid ${'2'.repeat(32)} -f mp4`,
      /DRM/,
    ],
    [`${VIDEO} -an -f mp4`, /no audio track/],
  ])('%s is refused by name', (flags, name) =>
    expectRejection(decodeAudio(made(flags)), 'unsupported', name),
  );

  test.each(['-f ipod', '-f mov', '-f 3gp', '-movflags use_metadata_tags -f mp4'])(
    'tags with %s',
    async (flags) => {
      const given = {
        title: 'Café',
        artist: 'Me',
        album: 'Ours',
        date: '2020',
        genre: 'Jazz',
        comment: 'Hi',
      };
      const metadata = Object.entries(given).map(([name, value]) => `-metadata ${name}=${value}`);
      const { tags } = await decodeAudio(made(`-t 0.1 -c:a aac ${metadata.join(' ')} ${flags}`));
      expect(tags).toMatchObject({ TITLE: 'Café', ARTIST: 'Me', ALBUM: 'Ours', DATE: '2020', GENRE: 'Jazz' });
      expect(tags.COMMENT ?? tags.DESCRIPTION).toBe('Hi');
    },
  );

  test('a cover is read', async () => {
    const cover = tool(
      'ffmpeg',
      '-v error -f lavfi -i testsrc=s=16x16 -frames 1 -c:v png -f image2pipe -'.split(' '),
    );
    writeFileSync(path('cover.png'), cover);
    const file = made(
      `-i ${path('cover.png')} -map 0 -map 1 -c:a aac -c:v copy -disposition:v attached_pic -f ipod`,
    );
    expect((await decodeAudio(file)).pictures).toMatchObject([
      { type: 3, mimeType: 'image/png', data: new Uint8Array(cover) },
    ]);
  });

  test.each(['-f ipod', '-movflags faststart+disable_chpl -f mp4', '-f mov'])(
    'chapters with %s',
    async (flags) => {
      const file = made(`${chapterFlags(path('chapters'))} -c:a aac ${flags}`, music(8000, 1, 2));
      expect((await openAudio(file)).info.chapters).toEqual(CHAPTERS);
      const stream = await openAudio(trickle(file));
      await chunksOf(stream);
      expect([stream.info.chapters, stream.warnings]).toEqual([CHAPTERS, []]);
    },
  );

  test.each([
    ['-c:a libopus', 'opus'],
    ['-c:a libopus', 'webm'],
    ['-c:a flac -strict -2', 'flac'],
    ['-c:a flac -strict -2', 'ogg'],
    ['-c:a flac -strict -2', 'mka'],
  ])('%s is copied into %s with its exact length', async (flags, format) => {
    const file = made(`${flags} -f mp4`);
    const { bytes, warnings } = await remuxAudio(file, { format });
    writeFileSync(path('copy'), bytes);
    const expected = interleave((await decodeAudio(file)).channelData);
    expect([warnings, await lengthOf(bytes)]).toEqual([[], LENGTH]);
    expect(errorDb(ffmpegTrack(path('copy'), (await openAudio(file)).info), expected)).toBeLessThan(-85);
  });

  test('the command line converts a file whose header is at the end, from a pipe', () => {
    timbrel(['convert', '-', path('out.wav')], { input: made('-c:a alac -f ipod') });
    expect(ffprobe(path('out.wav'), '-show_streams').streams[0].duration_ts).toBe(LENGTH);
  });

  test.skipIf(missing('chromium')).each([false, true])(
    "Chromium's recording, with video: %s",
    async (withVideo) => {
      const host = await openHost('chromium');
      try {
        const text = await host.call('test/support/browser-audio.js', 'record', 2000, withVideo, 'mp4');
        writeFileSync(path('in'), Buffer.from(text, 'base64'));
      } finally {
        await host.close();
      }
      // Its times are those of a clock, so every packet is off by some milliseconds, and none of that is a pause.
      const { codec, length, channels } = await expectAsFfmpeg(readFileSync(path('in')));
      expect([codec, length * channels]).toEqual(['opus', ffmpegTrack(path('in'), { codec }).length]);
      expect(length).toBeGreaterThan(24_000);
    },
  );
});
