// Each tool of AAC-LC, and so each SIMD kernel, against the plain twin.

import { expect, test } from 'vitest';
import * as plain from '../../plain/aac.js';
import { bandsIn, decodePackets } from '../../support/aac.js';
import { randomStream } from '../../support/aac-frames.js';
import { NOISE, PAIR } from '../../support/aac-writer.js';
import { expectClose, expectSame, peakOf, range, seeded, sum } from '../../support/signals.js';

function expectAsTwin(seed, format, count, tools, order) {
  const { frames, description, packets } = randomStream(seeded(seed), format, count, tools);
  const [ours, expected] = [decodePackets({ description }, packets), plain.decode(format, frames)];
  expect(ours.length).toBe(expected.length);
  for (const [channel, samples] of ours.entries()) {
    expect(peakOf(samples)).toBeGreaterThan(0.01);
    expectClose(samples, expected[order?.[channel] ?? channel], 3e-6);
  }
}

test.each([
  [44100, 1024],
  [8000, 1024],
  [96000, 960],
  [32000, 960],
])('stereo at %i Hz with frames of %i', (sampleRate, frameLength) => {
  expectAsTwin(sampleRate, { sampleRate, frameLength, channelConfig: 2 }, 12);
});

test('a sample rate that has no index takes the bands of the nearest', () => {
  expectAsTwin(1, { sampleRate: 37800, channelConfig: 1 }, 6);
});

test('coupling channels before and after TNS, and on the samples', () => {
  expectAsTwin(2, { sampleRate: 48000, channelConfig: 3 }, 12, { couplings: [0, 1, 2] }, [1, 2, 0]);
});

test('noise has the energy of its band, and is shared where a pair asks for that', () => {
  const format = { sampleRate: 48000, channelConfig: 2, midSides: [1] };
  const { frames, description, packets } = randomStream(seeded(8), format, 16, { noise: true, tns: false });
  const pairs = frames.map((frame) => frame.find(({ type }) => type === PAIR));
  const [left, right] = decodePackets({ description }, packets).map((samples, side) =>
    bandsIn(
      format,
      pairs.map(({ channels }) => channels[side]),
      samples,
    ),
  );
  const noise = [...left, ...right].filter(({ isNoise }) => isNoise);
  expect(noise.length).toBeGreaterThan(100);
  for (const { norm, factor } of noise) expect(norm / 2 ** (factor / 4)).toBeCloseTo(1, 3);

  const likeness = [[], []];
  for (const [frame, { sharesWindows, flags }] of pairs.entries()) {
    const [first, second] = [left, right].map((bands) => bands.filter((band) => band.frame === frame));
    for (const [i, a] of sharesWindows ? first.entries() : []) {
      const b = second[i];
      if (a.book !== NOISE || b.book !== NOISE) continue;
      const product = sum(a.lines.length, (n) => a.lines[n] * b.lines[n]);
      likeness[flags[a.group][a.index]].push(product / (a.norm * b.norm));
    }
  }
  const [apart, shared] = likeness;
  expect(Math.min(apart.length, shared.length)).toBeGreaterThan(10);
  for (const each of shared) expect(each).toBeCloseTo(1, 4);
  expect(Math.abs(sum(apart.length, (i) => apart[i])) / apart.length).toBeLessThan(0.2);
});

test('a frame gives the same samples, noise and all, after any frame but the one before', () => {
  const format = { sampleRate: 44100, channelConfig: 2 };
  const { description, packets } = randomStream(seeded(6), format, 10, { noise: true, couplings: [2] });
  const whole = decodePackets({ description }, packets);
  for (const start of range(8)) {
    const part = decodePackets({ description }, packets.slice(start + 1));
    for (const [channel, samples] of part.entries())
      expectSame(samples.subarray(1024), whole[channel].subarray(1024 * (start + 2)));
  }
});
