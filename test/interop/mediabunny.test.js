import { readFileSync, writeFileSync } from 'node:fs';
import * as bunny from 'mediabunny';
import { encodeAudio } from 'timbrel';
import { registerDecoders, registerEncoders } from 'timbrel/mediabunny';
import { describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { ffmpegSamples, missing, tool } from '../support/peers.js';
import { interleave, join, peakError, snrDb } from '../support/signals.js';

const path = scratchFolder();
const FORMATS = { mp4: bunny.Mp4OutputFormat, webm: bunny.WebMOutputFormat, ogg: bunny.OggOutputFormat };
const inputOf = (bytes) =>
  new bunny.Input({ source: new bunny.BufferSource(bytes), formats: bunny.ALL_FORMATS });
registerDecoders();
registerEncoders();

describe.skipIf(missing('ffmpeg'))('in Node, which has no WebCodecs', () => {
  test.each([
    ['mp4', 'opus', 48000, 2],
    ['mp4', 'opus', 44100, 1],
    ['webm', 'opus', 48000, 2],
    ['webm', 'opus', 48000, 6],
    ['webm', 'vorbis', 44100, 2],
    ['ogg', 'opus', 48000, 2],
    ['ogg', 'vorbis', 22050, 1],
  ])(
    'ffmpeg reads our %s with %s, %i Hz, %i channels, in time with the source',
    async (format, codec, sampleRate, channels) => {
      const audio = music(sampleRate, channels, 2);
      if (channels === 6) audio.channelData[3].fill(0);
      const output = new bunny.Output({ format: new FORMATS[format](), target: new bunny.BufferTarget() });
      const input = inputOf(await encodeAudio(audio, { format: 'wav' }));
      await (
        await bunny.Conversion.init({
          input,
          output,
          audio: { codec, bitrate: ((channels * sampleRate * 8) / 3) >> 0 },
        })
      ).execute();
      writeFileSync(path(`made.${format}`), new Uint8Array(output.target.buffer));
      tool('ffmpeg', [
        '-v',
        'error',
        '-y',
        '-i',
        path(`made.${format}`),
        '-ar',
        sampleRate,
        '-c:a',
        'pcm_f32le',
        path('made.wav'),
      ]);
      const [decoded, source] = [ffmpegSamples(path('made.wav')), interleave(audio.channelData)];
      expect((decoded.length - source.length) / channels).toBeGreaterThanOrEqual(0);
      expect((decoded.length - source.length) / channels).toBeLessThan(1024);
      expect(snrDb(decoded.subarray(0, source.length), source)).toBeGreaterThan(15);
    },
  );

  test.each([
    ['mp4', 'libopus'],
    ['webm', 'libopus'],
    ['ogg', 'libopus'],
    ['webm', 'libvorbis'],
    ['ogg', 'libvorbis'],
    ['flac', 'flac'],
    ['mka', 'flac'],
  ])("we read ffmpeg's %s with %s as it does", async (format, codec) => {
    const file = path(`given.${format}`);
    tool('ffmpeg', ['-v', 'error', '-y', '-i', '-', '-c:a', codec, file], {
      input: await encodeAudio(music(48000, 2, 2), { format: 'wav' }),
    });
    const parts = [];
    let start;
    for await (const sample of new bunny.AudioSampleSink(
      await inputOf(readFileSync(file)).getPrimaryAudioTrack(),
    ).samples()) {
      start ??= sample.timestamp;
      parts.push(new Float32Array(2 * sample.numberOfFrames));
      sample.copyTo(parts.at(-1), { planeIndex: 0, format: 'f32' });
      sample.close();
    }
    // Opus's delay lies before 0, at a time that WebM rounds.
    const delay = codec === 'libopus' ? 312 : 0;
    expect(Math.abs(start + delay / 48000)).toBeLessThan(0.004);
    const ours = join(parts).subarray(2 * delay);
    // ffmpeg's wrapper of libvorbis rounds to 16 bits, and its own decoder does not.
    const theirs = ffmpegSamples(file, '-c:a', codec.replace('libvorbis', 'vorbis'));
    expect(peakError(ours.subarray(0, 192000), theirs.subarray(0, 192000))).toBeLessThanOrEqual(1 / 32768);
  });

  test('a preset of quality works at any rate', async () => {
    for (const codec of ['opus', 'vorbis']) expect(await bunny.canEncodeAudio(codec)).toBe(true);
    const output = new bunny.Output({ format: new FORMATS.webm(), target: new bunny.BufferTarget() });
    const input = inputOf(await encodeAudio(music(8000, 1, 1), { format: 'wav' }));
    await (
      await bunny.Conversion.init({
        input,
        output,
        audio: { codec: 'vorbis', bitrate: bunny.QUALITY_VERY_HIGH },
      })
    ).execute();
    expect(await inputOf(output.target.buffer).computeDuration()).toBeCloseTo(1, 1);
  });
});
