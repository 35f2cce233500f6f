import { createReadStream, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { ffmpegSamples, missing, shared, soxSamples, table, tool } from '../support/peers.js';
import { expectRejection, expectSame, interleave, peakError, range, synthesize } from '../support/signals.js';

const path = scratchFolder();
const rows = missing('ffmpeg', 'sox')
  ? []
  : table('corpus/MANIFEST.tsv').filter((row) => /^pcm-files\/(wav|aiff)\//.test(row.path));

describe.skipIf(rows.length === 0)('PCM files', () => {
  test.each(rows.filter((row) => !/gsm|24bit-4byte/.test(row.path)))(
    '$path is read as its tool reads it',
    async (row) => {
      const file = shared('corpus', row.path);
      const [length, reader] = row['sample_frames (tool)'].split(' ');
      const expected = reader === '(sox)' ? soxSamples(file) : ffmpegSamples(file);
      for (const source of [file, createReadStream(file, { highWaterMark: 999 })]) {
        const { sampleRate, channelData, warnings } = await decodeAudio(source);
        expect([sampleRate, channelData.length, channelData[0].length]).toEqual(
          [row.sample_rate, row.channels, length].map(Number),
        );
        // sox holds floats as 32-bit integers.
        expect(peakError(interleave(channelData), expected)).toBeLessThanOrEqual(
          reader === '(sox)' ? 2 ** -24 : 0,
        );
        expect(warnings).toEqual([]);
      }
    },
  );

  test('24-bit samples in the low bytes of 32 are found there', async () => {
    const { channelData } = await decodeAudio(
      shared('corpus/pcm-files/wav/hound-waveformatextensible-24bit-4byte-48kHz-stereo.wav'),
    );
    expect(Array.from(interleave(channelData), (x) => x * 2 ** 23)).toEqual([-96, 23052, 8388607, -8360672]);
  });

  test('GSM is refused by name', () =>
    expectRejection(decodeAudio(shared('corpus/pcm-files/wav/mm-gsm610.wav')), 'unsupported', /GSM 6.10/));

  test("Audacity's tags are read, from a stream too", async () => {
    const file = shared('corpus/pcm-files/wav/atl-audacityTags.wav');
    const probed = JSON.parse(tool('ffprobe', ['-v', 'error', '-show_format', '-of', 'json', file])).format
      .tags;
    for (const source of [file, createReadStream(file)]) {
      expect((await decodeAudio(source)).tags).toMatchObject({ TITLE: probed.title, ARTIST: probed.artist });
    }
  });

  test.each([
    [16, 1],
    [24, 1],
    [24, 2],
    [32, 3],
    ['f32', 2],
    ['f32', 6],
  ])('ffmpeg and sox read our WAV of %s bits, %i channels', async (bits, channels) => {
    const channelData = range(channels, (seed) =>
      synthesize(22050, 0.5, seed).map((x) => Math.round(x * 32768) / 32768),
    );
    const tags = { TITLE: 'Café 🎵', ARTIST: 'abc' };
    writeFileSync(
      path('out.wav'),
      await encodeAudio({ sampleRate: 22050, channelData }, { format: 'wav', bits, tags }),
    );
    expectSame(ffmpegSamples(path('out.wav')), interleave(channelData));
    expectSame(soxSamples(path('out.wav')), interleave(channelData));
    const { format, streams } = JSON.parse(
      tool('ffprobe', ['-v', 'error', '-show_format', '-show_streams', '-of', 'json', path('out.wav')]),
    );
    expect(format.tags).toEqual({ title: tags.TITLE, artist: tags.ARTIST });
    expect(streams[0]).toMatchObject({ sample_rate: '22050', channels });
  });

  test.each([
    ['ffmpeg', ['-v', 'error', '-f', 's16le', '-ar', 8000, '-i', '-', '-f', 'wav', '-']],
    ['ffmpeg', ['-v', 'error', '-f', 's16le', '-ar', 8000, '-i', '-', '-rf64', 'always', '-f', 'wav', '-']],
    ['ffmpeg', ['-v', 'error', '-f', 's16le', '-ar', 8000, '-i', '-', '-f', 'w64', '-']],
    ['sox', ['-t', 's16', '-r', 8000, '-c', 1, '-', '-t', 'wav', '-']],
  ])('what %s %j writes into a pipe is read whole', async (program, args) => {
    const samples = Int16Array.from(range(5001));
    const { channelData, warnings } = await decodeAudio(tool(program, args, { input: samples }));
    expectSame(
      channelData[0].map((x) => x * 32768),
      samples,
    );
    expect(warnings).toEqual([]);
  });
});
