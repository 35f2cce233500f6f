// What the muxers of MP3, ADTS and MP4 write, as ffmpeg, mpg123, faad, music-metadata and two browsers read it.

import { readFileSync, writeFileSync } from 'node:fs';
import { parseBuffer } from 'music-metadata';
import { createAudioWriter, decodeAudio, encodeAudio, remuxAudio } from 'timbrel';
import { encodeWav } from 'timbrel/wav';
import { describe, expect, test } from 'vitest';
import { openHost } from '../../bench/hosts/index.mjs';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { randomHeStream, toAdts } from '../support/he-aac.js';
import { liveTarget } from '../support/packets.js';
import { asArray, ffmpegSamples, missing, tool } from '../support/peers.js';
import { expectSame, join, peakError, range, sine } from '../support/signals.js';
import { CHAPTERS, COVER, TAGGING, TAGS } from '../support/tagged.js';

const path = scratchFolder();
const audio = music(48000, 1, 2.543);
const LENGTH = audio.channelData[0].length;
/** AAC has substituted noise only above this frequency. Each decoder makes that up in its own way. */
const NOISELESS = { lowpassHz: 3000 };

function saved(bytes, name = 'made') {
  writeFileSync(path(name), bytes);
  return path(name);
}

const samplesOf = async (source, options) => (await decodeAudio(source, options)).channelData[0];
const byFfmpeg = (bytes) => ffmpegSamples(saved(bytes), '-threads', 1, '-xerror');
const byMpg123 = (bytes) => asArray(Float32Array, tool('mpg123', ['-q', '-s', '-e', 'f32', saved(bytes)]));

/** A peer gives our samples, and after them no more than `padding`. */
function expectHeard(samples, ours, padding = 0) {
  expect(samples.length - ours.length).toBeGreaterThanOrEqual(0);
  expect(samples.length - ours.length).toBeLessThanOrEqual(padding);
  expect(peakError(samples.subarray(0, ours.length), ours)).toBeLessThan(1e-4);
}

describe.skipIf(missing('ffmpeg', 'ffprobe', 'mpg123', 'faad', 'lame'))('MP3, ADTS and MP4', () => {
  const wav = () => saved(encodeWav(audio), 'in.wav');

  test.each([{}, { quality: 5 }, { sampleRate: 22050 }, { sampleRate: 8000, bitrate: 8000 }])(
    'MP3 has the exact length, as a file and in a stream: %j',
    async (options) => {
      const bytes = await encodeAudio(audio, { format: 'mp3', ...options, ...TAGGING });
      const ours = await samplesOf(bytes);
      const { target, sent } = liveTarget();
      await remuxAudio(bytes, { format: 'mp3', target });
      for (const decode of [byFfmpeg, byMpg123])
        for (const each of [bytes, sent()]) expectHeard(decode(each), ours);
    },
  );

  test.each(['-b 32 --resample 48', '-p -b 128', '-t -V 4', '--freeformat -b 100'])(
    'a file from lame %s is copied with every sample, whole and in part',
    async (flags) => {
      tool('lame', [...flags.split(' '), wav(), path('in.mp3')]);
      for (const part of [{}, { startSeconds: 0.7123, endSeconds: 2.0123 }]) {
        const { bytes } = await remuxAudio(path('in.mp3'), { format: 'mp3', ...part });
        const ours = await samplesOf(path('in.mp3'), part);
        expectHeard(byMpg123(bytes), ours);
        // ffmpeg does not read the free format.
        if (!flags.includes('free')) expectHeard(byFfmpeg(bytes), ours);
      }
    },
  );

  test.each([
    ['aac', 1023],
    ['mp3', 1151],
    ['opus', 959],
    ['alac', 0],
    ['flac', 0],
  ])(
    'ffmpeg plays %s in M4A from its first sample, and states its exact duration',
    async (codec, padding) => {
      const options = { format: 'm4a', codec, ...(codec === 'aac' && NOISELESS) };
      const bytes = await encodeAudio(audio, { ...options, ...TAGGING });
      // ffmpeg 5.1 keeps the padding of the last packet, in its own files too.
      expectHeard(byFfmpeg(bytes), await samplesOf(bytes), padding);
      expect(String(tool('ffprobe', ['-show_format', path('made')]))).toMatch(/^duration=2.543000/m);
      const fragments = byFfmpeg(await encodeAudio(audio, { ...options, fragmented: true }));
      expectSame(fragments.subarray(-LENGTH), byFfmpeg(bytes).subarray(-LENGTH));
    },
  );

  test.each(['m4a', 'aac'])('faad plays %s', async (format) => {
    const stereo = music(48000, 2, 1);
    tool('faad', [
      '-q',
      '-b',
      4,
      '-f',
      2,
      '-o',
      path('out.pcm'),
      saved(await encodeAudio(stereo, { format, ...NOISELESS, ...TAGGING })),
    ]);
    const left = asArray(Float32Array, readFileSync(path('out.pcm'))).filter((_, i) => i % 2 === 0);
    // faad leaves out the first frame, whatever the file says, and keeps the padding.
    const ours = await samplesOf(await encodeAudio(stereo, { format: 'aac', ...NOISELESS }));
    expectHeard(left, ours.subarray(1024));
  });

  test.each([
    [
      'a program config',
      () => tool('ffmpeg', ['-i', wav(), '-af', 'aformat=channel_layouts=quad', '-f', 'adts', '-']),
    ],
    ['HE-AAC', () => toAdts(randomHeStream(1))],
  ])('AAC with %s goes through M4A and back into ADTS unchanged', async (_, make) => {
    const source = make();
    const m4a = (await remuxAudio(source, { format: 'm4a' })).bytes;
    const adts = (await remuxAudio(m4a, { format: 'aac' })).bytes;
    for (const bytes of [m4a, adts]) expectSame(byFfmpeg(bytes), byFfmpeg(source));
  });

  test.each([
    ['mp3', byFfmpeg],
    ['mp3', byMpg123],
    ['m4a', samplesOf],
  ])('tracks of %s that were encoded apart join without a click, case %#', async (format, decode) => {
    const tone = sine(44100, 441, 60_000);
    const cuts = [0, 20_025, 40_333, 60_000];
    const tracks = [];
    for (const i of range(3)) {
      const channelData = [tone.subarray(cuts[i], cuts[i + 1])];
      tracks.push(
        await decode(await encodeAudio({ sampleRate: 44100, channelData }, { format, bitrate: 128_000 })),
      );
    }
    const album = join(tracks);
    expect(album.length).toBe(tone.length);
    // One sample too many or too few would be an error of 0.03, and so would the ringing of a step to silence.
    for (const cut of cuts.slice(1, -1))
      expect(
        peakError(album.subarray(cut - 2000, cut + 2000), tone.subarray(cut - 2000, cut + 2000)),
      ).toBeLessThan(0.003);
  });

  test.each(['mp3', 'aac', 'm4a'])('ffprobe and music-metadata read the tags of %s', async (format) => {
    const bytes = await encodeAudio(audio, { format, ...TAGGING });
    const flags = ['-of', 'json', '-show_format', '-show_chapters', '-show_streams'];
    const probed = JSON.parse(tool('ffprobe', [...flags, saved(bytes, `tagged.${format}`)]));
    expect(probed.format.tags).toMatchObject({
      title: TAGS.TITLE,
      artist: TAGS.ARTIST[0],
      album_artist: TAGS.ALBUMARTIST,
      date: TAGS.DATE,
      track: '3/12',
      disc: '1/2',
      comment: TAGS.COMMENT,
    });
    expect(probed.streams.some(({ codec_name }) => codec_name === 'png')).toBe(true);
    const chapters = probed.chapters.map(({ start_time, tags }) => ({
      startSeconds: Number(start_time),
      title: tags.title,
    }));
    expect(chapters).toEqual(CHAPTERS);
    expect(Number(probed.chapters.at(-1).end_time)).toBe(2.543);

    const { common, quality } = await parseBuffer(bytes, { path: `tagged.${format}` });
    expect(common).toMatchObject({
      title: TAGS.TITLE,
      album: TAGS.ALBUM,
      year: 2024,
      genre: [TAGS.GENRE],
      track: { no: 3, of: 12 },
      disk: { no: 1, of: 2 },
      bpm: 140,
      compilation: true,
      comment: [{ text: TAGS.COMMENT }],
      lyrics: [{ text: TAGS.LYRICS }],
      musicbrainz_albumid: TAGS.MUSICBRAINZ_ALBUMID,
      musicbrainz_recordingid: TAGS.MUSICBRAINZ_TRACKID,
      catalognumber: [TAGS.CATALOGNUMBER],
      picture: [{ format: 'image/png' }],
    });
    expect(common.artists.at(-1)).toBe(TAGS.ARTIST[1]);
    expect([...common.picture[0].data]).toEqual([...COVER.data]);
    // Version 2.3 of ID3 has no standard way to part several values.
    expect(quality.warnings.filter(({ message }) => !/TPE1 .* null-separator/.test(message))).toEqual([]);
  });

  describe.each(['chromium', 'firefox'])('%s', (name) => {
    test.skipIf(missing(name.replace('firefox', 'firefox-esr')))(
      'plays the files and the fragments',
      async () => {
        const host = await openHost(name);
        const call = (...args) => host.call('test/support/browser-media.js', ...args);
        const toText = (bytes) => Buffer.from(bytes).toString('base64');
        const play = async (options) => call('seekAndDecode', toText(await encodeAudio(audio, options)), 1.2);
        try {
          // Both browsers keep the padding of Opus in MP4, in the files of ffmpeg too.
          for (const [options, padding] of [
            [{ format: 'mp3' }, 0],
            [{ format: 'mp3', quality: 5 }, 0],
            [{ format: 'm4a' }, 0],
            [{ format: 'm4a', codec: 'flac' }, 0],
            [{ format: 'm4a', codec: 'opus' }, 959],
          ]) {
            const { duration, currentTime, length } = await play({ ...options, ...TAGGING });
            const title = JSON.stringify(options);
            expect([duration, currentTime], title).toEqual([
              expect.closeTo(2.543, 4),
              expect.closeTo(1.2, 4),
            ]);
            expect(length, title).toBeGreaterThanOrEqual(LENGTH);
            expect(length, title).toBeLessThanOrEqual(LENGTH + padding);
          }
          expect((await play({ format: 'm4a', codec: 'mp3' })).duration).toBeCloseTo(2.543, 4);
          expect((await play({ format: 'aac' })).length).toBeGreaterThanOrEqual(LENGTH);

          for (const [codec, id] of Object.entries({ aac: 'mp4a.40.2', opus: 'opus', flac: 'flac' })) {
            const pieces = [];
            const target = new WritableStream({ write: (bytes) => void pieces.push(toText(bytes)) });
            const options = { format: 'm4a', codec, fragmented: true, target, ...TAGGING };
            const writer = await createAudioWriter({ sampleRate: 48000 }, options);
            await writer.write(audio.channelData);
            await writer.end();
            expect(await call('playPieces', `audio/mp4; codecs="${id}"`, pieces), codec).toEqual([
              [0, expect.closeTo(2.543, 4)],
            ]);
          }
        } finally {
          await host.close();
        }
      },
    );
  });
});
