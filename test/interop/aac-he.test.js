// HE-AAC against ffmpeg and faad: the corpus, and random streams with the tools that its encoder does not use.

import { readFileSync, writeFileSync } from 'node:fs';
import { decodeAudio, openAudio } from 'timbrel';
import { describe, expect, test } from 'vitest';
import { toFlv } from '../support/aac.js';
import { scratchFolder } from '../support/cli.js';
import { decodeHe, randomHeStream } from '../support/he-aac.js';
import { asArray, ffmpegSamples, missing, shared, tool } from '../support/peers.js';
import { errorDb, expectSame, interleave, peakError, peakOf } from '../support/signals.js';

const path = scratchFolder();
const peakErrorDb = (actual, expected) => 20 * Math.log10(peakError(actual, expected));
/** The largest difference in any sample, in dBFS. */
const LIMIT_DB = -110;

/** faad takes the length of a frame from its time, in ticks of the core's rate. These 80 ms are 1920 of them at 24 kHz. */
function writeFlv(stream) {
  writeFileSync(path('stream.flv'), toFlv(stream, 80));
  return path('stream.flv');
}

function decodeSound(stream) {
  const { samples, concealed } = decodeHe(stream);
  expect(concealed).toEqual([]);
  expect(peakOf(samples)).toBeGreaterThan(0.01);
  return samples;
}

function expectAsFfmpeg(seed, options) {
  const stream = randomHeStream(seed, options);
  const [ours, theirs] = [decodeSound(stream), ffmpegSamples(writeFlv(stream), '-xerror')];
  const doubled = theirs.length < ours.length ? interleave([theirs, theirs]) : theirs;
  expect(peakErrorDb(ours, doubled)).toBeLessThan(LIMIT_DB);
}

describe.skipIf(missing('ffmpeg', 'corpus/aac/'))('files of the Fraunhofer encoder', () => {
  const files = [
    ['fdk-he-44k-64k.aac', 44100, 2],
    ['fdk-he-48k-48k.m4a', 48000, 2],
    ['fdk-he-transient.aac', 44100, 2],
    ['fdk-he-mono-32k.aac', 32000, 1],
    ['fdk-he-5.1.aac', 48000, 6],
    ['fdk-hev2-44k-32k.aac', 44100, 2],
    ['fdk-hev2-48k-24k.m4a', 48000, 2],
  ].map(([name, rate, channels]) => ({ name, rate, channels, file: shared('corpus/aac', name) }));

  test.each(files)('$name decodes as in ffmpeg', async ({ file, rate, channels }) => {
    const { channelData, sampleRate } = await decodeAudio(file);
    expect([sampleRate, channelData.length]).toEqual([rate, channels]);
    const ours = interleave(channels === 1 ? [channelData[0], channelData[0]] : channelData);
    expect(peakErrorDb(ours, ffmpegSamples(file))).toBeLessThan(LIMIT_DB);
  });

  test.each(files)('a seek in $name gives the samples of a straight decode', async ({ file }) => {
    const { channelData } = await decodeAudio(file);
    const reader = await openAudio(file);
    for (let position = channelData[0].length - 3000; position > 0; position -= 9973) {
      await reader.seek(position);
      const part = await reader.read(3000);
      for (const [i, plane] of channelData.entries())
        expectSame(part.channelData[i], plane.subarray(position, position + 3000));
    }
    await reader.close();
  });
});

describe.skipIf(missing('ffmpeg'))('random streams decode as in ffmpeg', () => {
  const rates = [16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000];
  test.each(rates)('at %i Hz, in mono and in stereo', (rate) => {
    for (const channels of [1, 2]) expectAsFfmpeg(rate + channels, { rate, channels });
  });

  test.each([0, 1, 2, 3])('with setting %i of the frequency scale, the limiter and the smoothing', (i) => {
    const fixed = { scale: i, limiterBands: i, limiterGain: i, interpolates: i & 1, unsmoothed: i >> 1 };
    expectAsFfmpeg(i, { channels: 2, fixed });
  });

  // Above the limiter's last band, ffmpeg goes on with the gains of an earlier header. With one band, nothing is above.
  test.each([24000, 44100, 48000])('with headers that change, at %i Hz', (rate) => {
    expectAsFfmpeg(rate, { rate, frames: 60, period: 6, changes: true, fixed: { limiterBands: 0 } });
  });

  test('with a checksum', () => expectAsFfmpeg(1, { hasCrc: true }));

  test('downsampled', () => {
    expectAsFfmpeg(1, { rate: 48000, channels: 2, downsampled: true });
    expectAsFfmpeg(2, { rate: 48000, downsampled: true, stereo: () => ({ iidMode: 1, iccMode: 1 }) });
  });

  const modes = [
    [0, 0],
    [1, 1],
    [2, 2],
    [3, 4],
    [4, 3],
    [5, 5],
    [0, 2],
    [5, 1],
    [undefined, 1],
    [2, undefined],
  ];
  test.each(modes)('with parametric stereo in the modes %s for IID and %s for ICC', (iidMode, iccMode) => {
    expectAsFfmpeg(1, { stereo: () => ({ iidMode, iccMode }) });
  });

  // ffmpeg turns only one end of an envelope's phases round in the subbands of negative frequencies, so the stereo bands
  // that have such subbands get no phases here. The unit tests have them.
  test.each([
    [0, [0]],
    [4, [0, 1]],
    [2, [0, 1, 2, 10]],
  ])('with phases in mode %i', (mode, without) => {
    expectAsFfmpeg(mode, {
      stereo: () => ({ iidMode: mode, iccMode: mode, hasPhase: (band) => !without.includes(band) }),
    });
  });

  test('with the stereo bands and the spectrum changing', () => {
    const stereo = (i) => ({ iidMode: i % 6, iccMode: i % 6 });
    expectAsFfmpeg(1, { frames: 50, period: 5, changes: true, fixed: { limiterBands: 0 }, stereo });
  });
});

// ffmpeg has no SBR for these. With frames of 1024, faad differs from ffmpeg and from us alike on some variable
// envelopes, on 34 stereo bands and on rare headers. So these have a usual header, and the first has a wider limit.
describe.skipIf(missing('ffmpeg', 'faad'))('frames of 960 samples decode as in faad', () => {
  const fixed = { start: 10, stop: 9, crossover: 0, scale: 2, alter: 1, noiseBands: 2 };
  test.each([
    ['with variable envelopes', { channels: 2 }, -60],
    ['with even envelopes', { channels: 2, isEven: true }, -100],
    ['with parametric stereo', { isEven: true, stereo: () => ({ iidMode: 1, iccMode: 1 }) }, -90],
  ])('%s', (_, options, limitDb) => {
    const stream = randomHeStream(1, { ...options, fixed, rate: 48000, frameLength: 960 });
    // faad finds parametric stereo by itself, and refuses a description that names it.
    const { description } = randomHeStream(1, {
      channels: options.channels,
      rate: 48000,
      frameLength: 960,
      frames: 0,
    });
    tool('ffmpeg', [
      '-v',
      'fatal',
      '-y',
      '-i',
      writeFlv({ ...stream, description }),
      '-c',
      'copy',
      path('stream.m4a'),
    ]);
    tool('faad', ['-q', '-g', '-b', 4, '-f', 2, '-o', path('stream.raw'), path('stream.m4a')]);
    const theirs = asArray(Float32Array, readFileSync(path('stream.raw')));
    // faad leaves out the first frame, and starts its stereo matrices elsewhere.
    const length = theirs.length - 3 * 2 * 1920;
    expect(errorDb(decodeSound(stream).subarray(-length), theirs.subarray(-length))).toBeLessThan(limitDb);
  });
});
