// The kernels of the AAC encoder against their plain twins.

import { expect, test } from 'vitest';
import { analyze } from '../../plain/aac.js';
import { bitsInBook, dequantize, filterLines, leastSectionBits, quantize } from '../../plain/aac-encoder.js';
import { LONG, SHORT, START, STOP } from '../../support/aac-writer.js';
import { expectClose, range, seeded, sum } from '../../support/signals.js';
import { blank, floats, getFloats, getInts, put, view, wasm } from '../../support/stages.js';

const element = wasm.createAacElement();
const ROUNDING = wasm.aacRounding();
const lengthOf = (book, symbol) => view(Int32Array, wasm.aacCodesOf(book), 289)[symbol] & 31;
const energyOf = (lines) => sum(lines.length, (i) => lines[i] ** 2);

test.each([LONG, START, SHORT, STOP])('the filter bank gives the MDCT of window sequence %i', (sequence) => {
  const samples = seeded(sequence).noise(2048);
  const spectrum = getFloats(wasm.transformAac(element, floats(samples), sequence), 1024);
  expectClose(spectrum, analyze(1024, { sequence, shape: 1 }, 1, samples, 0));
});

test.each([0.4, 1.4, 3, 7, 14, 28, 45, 3000, 160_000])(
  'a band with peaks of %d has its bits in every book',
  (peak) => {
    const random = seeded(7);
    for (const [width, factor] of [
      [4, 100],
      [32, 131],
      [96, 62],
    ]) {
      const lines = random.noise(width, peak * 2 ** ((factor - 100) / 4));
      const [costs, sums] = [blank(), blank()];
      wasm.tryAacBand(element, floats(lines), width, factor, costs, sums);
      const values = quantize(lines, factor, ROUNDING);
      const expected = range(16, (book) => (book < 12 ? bitsInBook(values, book, lengthOf) : Infinity));
      expect(Array.from(view(Uint16Array, costs, 16))).toEqual(
        expected.map((bits) => Math.min(bits, 0xffff)),
      );

      // The kernel takes the error from the slope of the power law, which is rough for the smallest values.
      const decoded = dequantize(values, factor);
      const [error, energy] = getFloats(sums, 2);
      expect(Math.abs(error / energyOf(lines.map((x, i) => x - decoded[i])) - 1)).toBeLessThan(0.15);
      expect(Math.abs(energy - energyOf(decoded))).toBeLessThan(0.1 * energyOf(lines));
    }
  },
);

test.each(range(6))('the sections are the shortest there are, for spectrum %i', (seed) => {
  const random = seeded(seed);
  const [count, width] = [30, 8];
  const bands = range(count, () => random.noise(width, random.pick([0.1, 0.1, 1, 1, 2, 5, 12, 25, 200])));
  const books = blank();
  const quantized = wasm.chooseAacSections(element, floats(bands.flat()), count, width, 100, books);
  const values = bands.map((lines) => quantize(lines, 100, ROUNDING));
  expect(Array.from(view(Int16Array, quantized, count * width))).toEqual(values.flat());

  const costs = values.map((band) => range(12, (book) => bitsInBook(band, book, lengthOf)));
  const chosen = getInts(books, count);
  const bits = sum(count, (i) => costs[i][chosen[i]] + (chosen[i] === chosen[i - 1] ? 0 : 9));
  expect(bits).toBe(leastSectionBits(costs, 9));
});

test.each([-53, -6, 0, 3, 53])(
  'each scale factor gets its cheapest path, %i steps from the band before',
  (step) => {
    const random = seeded(step);
    // A bit counts 256, and the three lowest bits of a path name the choice before it.
    const [before, own] = range(2, () => range(8, () => 8 * random.int(0, 300)));
    const paths = put(Int32Array, own);
    wasm.extendAacPaths(put(Int32Array, before), step, paths);
    const reach = (to, from) =>
      before[from] - Math.min(...before) + 256 * lengthOf(0, 60 + step + to - from) + from;
    expect(getInts(paths, 8)).toEqual(
      own.map((cost, to) => cost + Math.min(...range(8, (from) => reach(to, from)))),
    );
  },
);

test.each([1, 4, 12])('TNS filters lines at order %i', (order) => {
  const random = seeded(order);
  const [lines, taps] = [random.noise(200), [1, ...random.noise(order)]];
  const address = floats(lines);
  wasm.filterAacLines(address, lines.length, floats(taps), order);
  expectClose(getFloats(address, lines.length), filterLines(lines, taps));
});

test('the estimate of bits is within a twentieth of a bit of the logarithm, for each line', () => {
  const demands = seeded(1)
    .noise(400)
    .map((x) => 2 ** (20 * x));
  const exact = sum(400, (i) => Math.log2(1 + 0.3 * demands[i]) / 2);
  expect(Math.abs(wasm.estimateAacBits(floats(demands), 400, 0.3) - exact)).toBeLessThan(400 / 20);
});
