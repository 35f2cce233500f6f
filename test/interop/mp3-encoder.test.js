// What Mp3Encoder writes, as mpg123 and ffmpeg decode it, and its quality beside LAME's.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, encodeAudio } from 'timbrel';
import { Mp3Decoder, Mp3Encoder } from 'timbrel/mp3';
import { describe, expect, test } from 'vitest';
import { music } from '../support/audio.js';
import { scratchFolder } from '../support/cli.js';
import { EXTREME_SIGNALS } from '../support/extreme-signals.js';
import { faultOf } from '../support/mp3-frames.js';
import { RATES } from '../support/mp3-tables.js';
import { noiseToMaskDb } from '../support/noise-to-mask.js';
import { asArray, missing, shared, tool } from '../support/peers.js';
import { join, peakError, seeded } from '../support/signals.js';

const path = scratchFolder();
const random = seeded(7);

/** The floats of a program that has to succeed without a word. */
function quietly(program, args) {
  const { status, stdout, stderr } = spawnSync(program, args, { maxBuffer: 2 ** 28 });
  expect([status, stderr.toString()]).toEqual([0, '']);
  return asArray(Float32Array, stdout);
}

describe.skipIf(missing('mpg123', 'ffmpeg'))('mpg123 and ffmpeg decode the frames as we do', () => {
  const SETTINGS = [
    { bitrate: 32000 },
    { bitrate: 160000 },
    { bitrate: 70000, vbr: true },
    { quality: 1 },
    { quality: 10 },
  ];

  test.each(
    RATES.flatMap((rate) => [
      [rate, 1],
      [rate, 2],
    ]),
  )('at %i Hz with %i channels', (sampleRate, channels) => {
    const { noise, bursts, tone } = EXTREME_SIGNALS;
    const tune = music(sampleRate, channels, 12000 / sampleRate).channelData;
    const planes = tune.map((plane) =>
      join([plane, tune[0], ...[noise, bursts, tone].map((make) => make(random, 3000))]),
    );
    const frames = SETTINGS.flatMap((settings) => {
      const encoder = new Mp3Encoder({ sampleRate, channels, ...settings });
      const stream = [...encoder.push(planes), ...encoder.flush()];
      expect(faultOf(stream)).toBeUndefined();
      return stream;
    });
    const decoder = new Mp3Decoder({ sampleRate, channels });
    const ours = join(frames.map((frame) => decoder.decode(frame)));
    const file = path('frames.mp3');
    writeFileSync(file, Buffer.concat(frames));
    const strict = ['-v', 'error', '-err_detect', '+bitstream+buffer+careful+compliant+explode'];
    for (const theirs of [
      quietly('mpg123', ['--quiet', '--no-resync', '-e', 'f32', '-s', file]),
      quietly('ffmpeg', [...strict, '-f', 'mp3', '-i', file, '-f', 'f32le', '-']),
    ]) {
      expect(theirs.length).toBe(ours.length);
      expect(peakError(theirs, ours)).toBeLessThan(10 ** (-85 / 20));
    }
  });
});

describe.skipIf(missing('lame', 'corpus/audio/'))("the noise over the mask is below LAME's", () => {
  // The last number is the window of the measure. The short one shows pre-echo.
  test.each([
    ['music-48k', 1, 128, 1024],
    ['music-48k', 13, 192, 1024],
    ['guitar-acoustic', 10, 64, 1024],
    ['speech-female', 10, 64, 1024],
    ['speech-male', 10, 96, 1024],
    ['transient-tabla', 6, 128, 256],
  ])('%s from %i s on, at %i kbit/s', async (name, startSeconds, kilobits, size) => {
    const audio = await decodeAudio(readFileSync(shared(`corpus/audio/${name}.flac`)), {
      startSeconds,
      endSeconds: startSeconds + 3,
    });
    writeFileSync(path('in.wav'), await encodeAudio(audio, { format: 'wav' }));
    // LAME would lower the level by 3 to 5 %, which this measure takes for noise.
    tool('lame', [
      '--quiet',
      '-b',
      kilobits,
      '--scale',
      kilobits < 160 ? 1 / 0.95 : 1 / 0.97,
      path('in.wav'),
      path('lame.mp3'),
    ]);
    const measure = async (file) =>
      noiseToMaskDb((await decodeAudio(file)).channelData, audio.channelData, audio.sampleRate, size);
    const ours = await measure(await encodeAudio(audio, { format: 'mp3', bitrate: 1000 * kilobits }));
    const theirs = await measure(readFileSync(path('lame.mp3')));
    expect(ours).toBeLessThan(theirs);
  });
});
