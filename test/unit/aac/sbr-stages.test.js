import { describe, expect, test } from 'vitest';
import * as plain from '../../plain/sbr.js';
import { sbrBands } from '../../plain/sbr-bands.js';
import { expectClose, range, seeded } from '../../support/signals.js';
import { blank, floats, getFloats, view, wasm } from '../../support/stages.js';

/** The floats of a row of asm/aac/decoder/sbr/matrix.ts. */
const ROW = 144;
const FULL_SCALE = 32768;

const random = seeded(1);
const matrix = wasm.prepareSbr();
const window = range(640, (n) => wasm.qmfWindowAt(n));

const place = (rows, slot, band = 0) => rows + 4 * (ROW * slot + band);
const newRows = () => place(blank(64 * ROW), 9);
const signal = (slots) => range(slots, () => random.noise(2));
const getBand = (rows, band, slots) =>
  range(slots, (slot) => [0, ROW / 2].map((part) => getFloats(place(rows, slot, band + part), 1)[0]));

function setBands(rows, bands) {
  for (const [band, values] of bands.entries()) {
    for (const [slot, [re, im]] of values.entries()) {
      const row = view(Float32Array, place(rows, slot, band), ROW);
      [row[0], row[ROW / 2]] = [re, im];
    }
  }
  return rows;
}

const expectSignal = (actual, expected, share) => expectClose(actual.flat(), expected.flat(), share);
const frameOf = (bands, frame, slots, length = slots) =>
  bands.map((x) => x.slice(frame * slots, frame * slots + length));

describe.each([32, 30])('frames of %i slots', (slots) => {
  test.each([32, 13])('the analysis bank gives %i bands, and zeros above', (count) => {
    const samples = random.noise(2 * 32 * slots);
    const past = blank();
    const rows = setBands(
      newRows(),
      range(64, () => signal(2 * slots - 10)),
    );
    const frames = range(2, (frame) => {
      wasm.takeQmfInput(1, floats(samples.slice(32 * slots * frame)), slots, past);
      wasm.analyzeQmf(1, slots, count, rows);
      return range(64, (k) => getBand(rows, k, slots));
    });
    for (let k = 0; k < 64; k++) {
      const band = frames.flatMap((bands) => bands[k]).map((value) => plain.scaled(value, 1 / FULL_SCALE));
      expectSignal(band, k < count ? plain.analyze(samples, window, k) : band.map(() => [0, 0]));
    }
  });

  test.each([64, 32])('the synthesis bank joins %i bands', (size) => {
    const bands = range(64, () => signal(2 * slots));
    const [past, output] = [newRows(), blank()];
    const samples = range(2).flatMap((frame) => {
      wasm.synthesizeQmf(setBands(newRows(), frameOf(bands, frame, slots)), slots, past, size === 32, output);
      return getFloats(output, size * slots).map((x) => x * FULL_SCALE);
    });
    expectClose(samples, plain.synthesize(bands.slice(0, size), window));
  });

  test('patches are whitened by their own prediction, unless they are silent or it is unstable', () => {
    const length = slots + 8;
    const tone = signal(length).map((value, n) => plain.plus(value, [3 * Math.cos(n), 3 * Math.sin(n)]));
    const onset = signal(length).map((value, n) => plain.scaled(value, n === length - 1 ? 1e4 : 1));
    const bands = [tone, range(length, () => [0, 0]), onset, signal(length)];
    const [source, target, filter] = [setBands(newRows(), bands), newRows(), newRows()];
    const chirps = [0.98, 0.6, 0.75, 0.9];
    wasm.predictSubbands(source, length, filter);
    wasm.copyPatch(place(source, 2), target, length - 2, filter, floats(chirps), 3);
    expect(plain.predict(onset).flat()).toEqual([0, 0, 0, 0]);
    for (const [k, x] of bands.entries()) {
      expectSignal(getBand(filter, k, 2), plain.predict(x), 1e-4);
      const expected = plain.inverseFilter(x, plain.predict(x), chirps[k]).map((y) => (k < 3 ? y : [0, 0]));
      expectSignal(getBand(target, k, length - 2), expected, 1e-4);
    }
  });

  test.each([20, 34])(
    'the hybrid bank of %i bands splits the lowest bands, and joins them to what they were',
    (count) => {
      const bands = range(8, () => signal(2 * slots + 6));
      const split = (band, prototype, size) =>
        range(size, (q) => plain.hybridSubband(bands[band], prototype, q, size));
      const eighths = split(
        0,
        [0.0074608295, 0.0227042095, 0.0454686593, 0.0726611393, 0.0988510858, 0.1179371057, 0.125],
        8,
      );
      const both = (a, b) => eighths[a].map((value, n) => plain.plus(value, eighths[b][n]));
      const halves = (band) => split(band, [0, 0.0189948753, 0, -0.0729313917, 0, 0.3059663055, 0.5], 2);
      const few = [
        ...[6, 7, 0, 1].map((q) => eighths[q]),
        both(2, 5),
        both(3, 4),
        ...halves(1).reverse(),
        ...halves(2),
      ];
      const many = [
        split(
          0,
          [0.0408117992, 0.0381281099, 0.0514490814, 0.0639983115, 0.074283138, 0.0810034789, 1 / 12],
          12,
        ),
        split(
          1,
          [0.015656756, 0.0375271639, 0.0541789138, 0.0841704412, 0.1030734416, 0.1222245225, 0.125],
          8,
        ),
        ...[2, 3, 4].map((band) =>
          split(band, [-0.0590821116, -0.0487149837, 0, 0.0777872392, 0.1648630357, 0.2327985666, 0.25], 4),
        ),
      ].flat();

      const [state, joined] = [blank(8192), newRows()];
      for (let frame = 0; frame < 2; frame++) {
        setBands(matrix, frameOf(bands, frame, slots, slots + 6));
        wasm.splitLowBands(state, slots, count === 34);
        for (const [k, x] of frameOf(count === 34 ? many : few, frame, slots).entries())
          expectSignal(getBand(wasm.hybridRows(), k, slots), x);
        wasm.joinLowBands(wasm.hybridRows(), slots, count === 34, joined);
        for (const [k, x] of frameOf(bands.slice(0, count === 34 ? 5 : 3), frame, slots).entries())
          expectSignal(getBand(joined, k, slots), x);
      }
    },
  );

  test.each([3, 19, 23, 31, 35])('the decorrelator from QMF band %i on', (band) => {
    const bands = range(4, () => signal(2 * slots));
    const expected = bands.map((x, lane) =>
      band < 23
        ? plain.allPass(x, band + lane + 0.5, 1 - 0.05 * (band + lane - 3))
        : plain.delayed(x, band < 35 ? 14 : 1),
    );
    const [past, target] = [blank(), newRows()];
    const column = wasm.stereoColumn(false, 3 + (band - 3) / 4);
    for (let frame = 0; frame < 2; frame++) {
      wasm.decorrelate(column, band, setBands(newRows(), frameOf(bands, frame, slots)), slots, past, target);
      for (const [k, x] of frameOf(expected, frame, slots).entries())
        expectSignal(getBand(target, k, slots), x);
    }
  });

  test.each([false, true])('transients are ducked and the channels mixed, with phases: %s', (hasPhases) => {
    // The first column has two subbands of each of the stereo bands 1 and 0, and its first two are mirrored.
    const stereoBands = [1, 0, 0, 1];
    const mono = range(4, () => signal(slots).map((value, n) => plain.scaled(value, n % 11 === 3 ? 9 : 1)));
    const echo = range(4, () => signal(slots));
    const [left, right] = [mono, echo].map((bands) => setBands(newRows(), bands));
    const gains = [
      [1, 2],
      [0, 3],
    ].map((lanes) => plain.transientGains(lanes.map((lane) => mono[lane])));
    const table = getFloats(wasm.transientGainsOf(0, left, slots, blank()), 36 * slots);
    for (const band of [0, 1])
      expectClose(
        range(slots, (n) => table[36 * n + band]),
        gains[band],
      );
    expect(Math.min(...gains[0])).toBeLessThan(0.9);

    const ends = range(2, () => range(2, () => signal(4).map(([re, im]) => [re, hasPhases ? im : 0])));
    const quads = ends.map((bands) =>
      floats(bands.flatMap((h) => [0, 1].flatMap((part) => h.map((x) => x[part])))),
    );
    wasm.mixStereo(wasm.stereoColumn(false, 0), left, right, 0, slots, ...quads, hasPhases);
    for (const [lane, band] of stereoBands.entries()) {
      const ducked = echo[lane].map((value, n) => plain.scaled(value, gains[band][n]));
      const matrices = ends.map((bands) => (lane < 2 ? bands[band].map(plain.conjugate) : bands[band]));
      const expected = plain.mix(mono[lane], ducked, ...matrices);
      for (const [side, rows] of [left, right].entries())
        expectSignal(getBand(rows, lane, slots), expected[side]);
    }
  });
});

test.each([16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000, 192000])(
  'headers at %i Hz give the bands of the formulas, and patches that lie in the low band',
  (rate) => {
    const address = blank();
    const borders = (index) => {
      const table = view(Uint8Array, address + 64 * index, 64);
      return Array.from(table.subarray(4, 5 + table[0]));
    };
    const faults = [];
    let accepted = 0;
    for (let i = 0; i < 4000; i++) {
      const bits = random.int(0, 2 ** 23 - 1);
      const at = (shift, width) => (bits >> shift) & (2 ** width - 1);
      const header = {
        start: at(18, 4),
        stop: at(14, 4),
        crossover: at(11, 3),
        scale: at(9, 2),
        alter: at(8, 1),
        noiseBands: at(6, 2),
      };
      if (!wasm.makeSbrBands(address, bits, rate)) continue;
      accepted++;
      const [coarse, fine, noise, limiter, patches] = range(5, borders);
      const sources = view(Uint8Array, address + 64 * 5, 6);
      const isRight =
        JSON.stringify({ fine, coarse, noiseCount: noise.length - 1 }) ===
          JSON.stringify(sbrBands(header, rate)) &&
        patches
          .slice(1)
          .every(
            (end, p) => sources[p] + end - patches[p] <= fine[0] && (patches[p] - sources[p]) % 2 === 0,
          ) &&
        fine.at(-1) - patches.at(-1) < 3 &&
        limiter.every((border, l) =>
          l === 0 ? border === fine[0] : border > limiter[l - 1] && border <= fine.at(-1),
        );
      if (!isRight) faults.push(header);
    }
    expect(faults).toEqual([]);
    expect(accepted).toBeGreaterThan(500);
  },
);
