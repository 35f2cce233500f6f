// The psychoacoustic model of the MP3 and AAC encoders against its plain twin.

import { expect, test } from 'vitest';
import * as plain from '../plain/psychoacoustics.js';
import { expectClose, range, seeded, sum } from '../support/signals.js';
import { blank, floats, getFloats, put, wasm } from '../support/stages.js';

const random = seeded(5);
/** A `Masking` has three arrays of this length: the energies, the thresholds and the roots. */
const MAX_BANDS = 64;
const WIDTHS = [4, 4, 6, 10, 16, 30, 58];

const thresholdsOf = (masking, bands = WIDTHS.length) => getFloats(masking + 4 * MAX_BANDS, bands);
const maskingWith = (thresholds) => floats([...range(MAX_BANDS, () => 0), ...thresholds]);

function layoutOf(widths, sampleRate) {
  const lines = sum(widths.length, (band) => widths[band]);
  return wasm.maskingLayout(put(Int32Array, widths), widths.length, lines, sampleRate);
}

test.each([
  [8000, WIDTHS],
  [44100, [4, 4, 4, 4, 6, 8, 10, 12, 14, 18, 22, 30, 56]],
  [48000, range(64, () => 16)],
])('the thresholds and the entropy at %i Hz', (sampleRate, widths) => {
  const lines = widths.flatMap((width) => random.noise(width, 10 ** (-1 - 5 * random())));
  const [layout, masking] = [layoutOf(widths, sampleRate), blank()];
  const bands = plain.findMasking(lines, widths, sampleRate);
  wasm.findMasking(layout, floats(lines), masking);
  for (const [i, name] of ['energy', 'threshold', 'roots'].entries()) {
    const ratios = getFloats(masking + 4 * MAX_BANDS * i, widths.length).map(
      (x, band) => x / bands[band][name],
    );
    expectClose(
      ratios,
      range(widths.length, () => 1),
      1e-4,
    );
  }
  expectClose([wasm.perceptualEntropy(layout, masking, 2)], [plain.perceptualEntropy(bands, 2)], 1e-4);
});

test('silence has thresholds above 0, and no entropy', () => {
  const [layout, masking] = [layoutOf(WIDTHS, 48000), blank()];
  wasm.findMasking(layout, blank(), masking);
  expect(Math.min(...thresholdsOf(masking))).toBeGreaterThan(0);
  expect(wasm.perceptualEntropy(layout, masking, 1)).toBe(0);
});

test('a threshold rises at most fourfold, but keeps a tenth of itself', () => {
  const masking = maskingWith([1, 3, 8, 100, 5, 5, 5]);
  const previous = floats([2, 1, 1, 1, 0, 0, 0]);
  wasm.followMasking(layoutOf(WIDTHS, 48000), masking, previous);
  expect(thresholdsOf(masking)).toEqual([1, 3, 4, 10, 5, 5, 5]);
  expect(getFloats(previous, 7)).toEqual([1, 3, 8, 100, 5, 5, 5]);
});

test('mid and side get the harmonic mean of the thresholds of left and right', () => {
  const [mid, side] = [blank(), blank()];
  wasm.maskMidSide(
    layoutOf(WIDTHS, 48000),
    maskingWith([1, 2, 1]),
    maskingWith([1, 6, 1e6]),
    Math.SQRT1_2,
    mid,
    side,
  );
  for (const masking of [mid, side]) expectClose(thresholdsOf(masking, 3), [1, 3, 2]);
});

test('an attack is found in its segment, and neither steady nor faint sound has one', () => {
  const detector = blank();
  const attacksOf = (peaks) =>
    wasm.findAttacks(
      detector,
      wasm.defaultSettings(),
      floats(peaks.flatMap((peak) => random.noise(64, peak))),
      peaks.length,
      64,
    );
  expect(attacksOf([0, 0, 1e-4, 0])).toBe(0);
  expect(attacksOf([0.01, 0.01, 0.01, 0.2, 0.2, 0.1])).toBe(0b1001);
  expect(attacksOf([0.1, 0.1, 0.15, 0.1])).toBe(0);
});
