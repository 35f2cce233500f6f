// The decoder against the plain twins of its stages. Each stream brings in one stage more than those before it.

import { Mp3Decoder } from 'timbrel/mp3';
import { expect, test } from 'vitest';
import * as plain from '../../plain/mp3.js';
import { randomFrames } from '../../support/mp3-stream.js';
import { RATES } from '../../support/mp3-tables.js';
import { expectClose, interleave, join, peakOf, seeded } from '../../support/signals.js';

const random = seeded(3);

function expectPlain(format, count) {
  const frames = randomFrames(random, format, count);
  const decoder = new Mp3Decoder({ sampleRate: format.sampleRate, channels: format.channels });
  const expected = interleave(plain.decode(frames, format));
  expect(peakOf(expected)).toBeGreaterThan(0.001);
  expectClose(join(frames.map(({ data }) => decoder.decode(data))), expected, 1e-5);
  decoder.dispose();
}

test.each([
  [1, 44100, 1, 448],
  [1, 48000, 2, 384],
  [1, 16000, 2, 256],
  [2, 48000, 2, 384],
  [2, 44100, 2, 192],
  [2, 44100, 2, 160],
  [2, 32000, 1, 96],
  [2, 32000, 1, 56],
  [2, 32000, 2, 96],
  [2, 48000, 1, 48],
  [2, 44100, 2, 300],
  [2, 22050, 2, 160],
  [2, 8000, 1, 64],
])('the filter bank and layer %i: %i Hz, %i channels, %i kbit/s', (layer, sampleRate, channels, kilobits) => {
  expectPlain({ layer, sampleRate, channels, kilobits, crc: channels === 2 }, 6);
});

const LAYER3 = { layer: 3, sampleRate: 44100, channels: 1, kilobits: 160 };

test.each([0, 1, 2, 3])('the inverse MDCT of block type %i, alone and in mixed blocks', (type) => {
  expectPlain({ ...LAYER3, types: [type] }, 4);
  expectPlain({ ...LAYER3, types: [type], mixed: true }, 4);
});

test.each(RATES)('the bands of layer III at %i Hz', (sampleRate) => {
  expectPlain({ ...LAYER3, sampleRate, crc: true }, 12);
  expectPlain({ ...LAYER3, sampleRate, mixed: true }, 12);
});

test.each(
  [48000, 22050, 8000].flatMap((sampleRate) => [1, 2, 3].map((extension) => [sampleRate, extension])),
)('joint stereo at %i Hz with mode extension %i', (sampleRate, extension) => {
  const format = { ...LAYER3, sampleRate, channels: 2, extensions: [extension] };
  expectPlain(format, sampleRate < 32000 ? 24 : 8);
  expectPlain({ ...format, mixed: true }, sampleRate < 32000 ? 24 : 8);
});

test.each([
  [32000, 640],
  [8000, 640],
  [48000, 33],
])('layer III in the free format at %i Hz and %i kbit/s', (sampleRate, kilobits) => {
  expectPlain({ ...LAYER3, sampleRate, channels: 2, kilobits }, 8);
});
