// Mp3Decoder against the standard's conformance streams, mpg123 and ffmpeg.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Mp3Decoder } from 'timbrel/mp3';
import { describe, expect, test } from 'vitest';
import { mp3Editor } from '#dist/src/codecs/mp3/editor.js';
import { readMpegHeader } from '#dist/src/codecs/mp3/head.js';
import { openMp3Stream } from '#dist/src/codecs/mp3/stream.js';
import { scratchFolder } from '../support/cli.js';
import { randomFrames } from '../support/mp3-stream.js';
import { RATES } from '../support/mp3-tables.js';
import { asArray, ffmpegSamples, missing, shared, tool } from '../support/peers.js';
import { join, peakError, peakOf, range, seeded } from '../support/signals.js';

const path = scratchFolder();
const LIMIT = 10 ** (-85 / 20);

/** The whole frames of a stream that has nothing else. In the free format a frame ends where the next header is. */
function framesOf(bytes) {
  const { bitrate, padding } = readMpegHeader(bytes);
  const isLikeFirst = (_, at) => at > 0 && (bytes.readInt32BE(at) ^ bytes.readInt32BE(0)) >> 10 === 0;
  const freeBytes = bitrate === 0 && bytes.findIndex(isLikeFirst) - padding;
  const frames = [];
  for (let at = 0, header = readMpegHeader(bytes); header; header = readMpegHeader(bytes, at)) {
    const size = header.bytes || freeBytes + header.padding;
    if (at + size <= bytes.length) frames.push({ ...header, data: bytes.subarray(at, at + size) });
    at += size;
  }
  return frames;
}

/** Each frame is given with its own number of channels. */
function decode(bytes) {
  const frames = framesOf(bytes);
  const channels = Math.max(...frames.map((frame) => frame.channels));
  const decoder = new Mp3Decoder({ sampleRate: frames[0].sampleRate, channels });
  const parts = frames.map((frame) => {
    const samples = decoder.decode(frame.data);
    expect(decoder.concealed).toBe(false);
    return frame.channels === channels ? samples : samples.filter((_, i) => i % 2 === 0);
  });
  decoder.dispose();
  return join(parts);
}

const mpg123Samples = (file) => asArray(Float32Array, tool('mpg123', ['-q', '-e', 'f32', '-s', file]));

function expectAgreement(bytes, ...peers) {
  writeFileSync(path('test.mp3'), bytes);
  const samples = decode(bytes);
  for (const peer of peers) expect(peakError(samples, peer(path('test.mp3')))).toBeLessThan(LIMIT);
  return samples;
}

const VECTORS = 'corpus/mp3-vectors/';
const vectors = missing(VECTORS) ? [] : readdirSync(shared(VECTORS)).filter((name) => name.endsWith('.bit'));

test.each(vectors)('%s is within one 16-bit step', (name) => {
  const samples = decode(readFileSync(shared(VECTORS, name)));
  const expected = asArray(Int16Array, readFileSync(shared(VECTORS, name.replace(/bit$/, 'pcm'))));
  // The reference may lack the last frame, or be filled up to whole blocks of 64 KiB.
  const length = Math.min(samples.length, expected.length);
  expect(samples.length - length).toBeLessThanOrEqual(2304);
  expect([length, 32768 * Math.ceil(length / 32768)]).toContain(expected.length);
  const steps = samples.subarray(0, length).map((x) => Math.min(Math.max(32768 * x, -32768), 32767));
  expect(peakError(steps, expected.subarray(0, length))).toBeLessThanOrEqual(1);
});

describe.skipIf(missing('lame', 'mpg123', 'ffmpeg', 'sox', 'corpus/audio/'))('files of real encoders', () => {
  const wavOf = (name) =>
    tool('sox', [shared('corpus/audio', `${name}.flac`), '-b', 16, '-t', 'wav', '-', 'trim', 1, 2]);

  test.each([
    ['music-48k', '-b 320'],
    ['music-48k', '-V 2 --resample 44.1'],
    ['music-48k', '-b 32 --resample 32 -p'],
    ['music-48k', '-b 64 --resample 22.05 -m d'],
    ['music-48k', '-b 24 --resample 12'],
    ['transient-tabla', '-b 128'],
    ['transient-tabla', '-b 48 --resample 16 -p'],
    ['speech-male', '-V 9 --resample 11.025'],
    ['speech-female', '-b 8 --resample 8'],
  ])('%s, lame %s', (name, flags) => {
    const file = tool('lame', ['--quiet', '-t', ...flags.split(' '), '-', '-'], { input: wavOf(name) });
    expect(peakOf(expectAgreement(file, mpg123Samples, ffmpegSamples))).toBeGreaterThan(0.05);
  });

  // ffmpeg reads no free format, and starts one band at 24 kHz two lines lower than the standard.
  test.each(['--freeformat -b 500', '-b 96 --resample 24'])('music, lame %s', (flags) => {
    const file = tool('lame', ['--quiet', '-t', ...flags.split(' '), '-', '-'], {
      input: wavOf('music-48k'),
    });
    expect(peakOf(expectAgreement(file, mpg123Samples))).toBeGreaterThan(0.05);
  });

  test.each([
    'mp2 -b:a 384k',
    'mp2 -b:a 64k -ar 32000',
    'mp2 -b:a 48k -ar 24000 -ac 1',
    'libtwolame -b:a 128k -mode joint_stereo -error_protection 1',
  ])('music, ffmpeg -c %s', (flags) => {
    const file = tool('ffmpeg', `-v error -i - -c ${flags} -f mp2 -`.split(' '), {
      input: wavOf('music-48k'),
    });
    const floats = (name) => ffmpegSamples(name, '-c:a', 'mp2float');
    expect(peakOf(expectAgreement(file, mpg123Samples, floats))).toBeGreaterThan(0.05);
  });
});

describe.skipIf(missing('mpg123', 'ffmpeg'))('streams with random contents', () => {
  const random = seeded(5);
  const streamOf = (format) =>
    Buffer.concat(
      randomFrames(random, { layer: 3, channels: 2, kilobits: 160, crc: true, ...format }, 24).map(
        ({ data }) => data,
      ),
    );

  test.each(RATES)('all tables and bands of layer III at %i Hz', (sampleRate) => {
    expectAgreement(streamOf({ sampleRate, extensions: [0, 2] }), mpg123Samples);
  });

  test.each([44100, 22050, 11025])('mixed blocks at %i Hz', (sampleRate) => {
    expectAgreement(streamOf({ sampleRate, extensions: [0, 2], mixed: true }), ffmpegSamples);
  });

  test.each([false, true])('intensity stereo in MPEG 1, with mixed blocks: %s', (mixed) => {
    expectAgreement(streamOf({ sampleRate: 44100, extensions: [1, 3], mixed }), ffmpegSamples);
  });

  test.each([
    [1, 44100, 448],
    [1, 16000, 256],
    [2, 48000, 384],
    [2, 44100, 192],
    [2, 44100, 160],
    [2, 32000, 96],
    [2, 48000, 96],
    [2, 22050, 160],
  ])('all quantizers of layer %i at %i Hz and %i kbit/s', (layer, sampleRate, kilobits) => {
    expectAgreement(streamOf({ layer, sampleRate, kilobits }), mpg123Samples);
  });

  test.each(['mp1', 'mp2', 'mp3'])('the silent frames of %s are silent in other programs', (codec) => {
    for (const [sampleRate, channels] of [
      [48000, 2],
      [16000, 1],
    ]) {
      const silence = mp3Editor(openMp3Stream({ codec, sampleRate, channels }, {})).filler(1152, 0);
      const strictly = (name) => ffmpegSamples(name, '-xerror', '-err_detect', 'explode');
      expect(peakOf(expectAgreement(Buffer.concat(range(20, () => silence)), mpg123Samples, strictly))).toBe(
        0,
      );
    }
  });
});
