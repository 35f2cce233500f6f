import { describe, expect, test } from 'vitest';
import * as plain from '../../plain/lc3-time.js';
import { expectClose, range, seeded } from '../../support/signals.js';
import { blank, floats, frame, getFloats, LC3_MODES, lc3Mode, view, wasm } from '../../support/stages.js';

const random = seeded(3);

test.each([
  [10, 48000],
  [10, 32000],
  [7.5, 48000],
  [7.5, 32000],
])('attacks in frames of %f ms at %i Hz', (duration, rate) => {
  const mode = lc3Mode(duration, rate);
  const levels = range(60 * mode.steps, () => (random() < 0.12 ? 9000 : 300));
  const x = levels.flatMap((level) => random.noise(rate / 400, level));
  const [state, samples] = [blank(), floats(x)];
  const attacks = range(
    60,
    (i) => wasm.detectAttack(state, mode.address, 120, samples + 4 * i * mode.size) === 1,
  );
  expect(attacks).toEqual(plain.detectAttacks(mode, x));
  expect(new Set(attacks).size).toBe(2);
});

describe.each(LC3_MODES)('$name', (mode) => {
  test('resampling to 12.8 kHz', () => {
    const x = random.noise(3 * mode.size, 30000).map(Math.round);
    const [state, samples, output] = [blank(), floats(x), blank()];
    const count = 32 * mode.steps;
    for (let i = 0; i < 3; i++)
      wasm.resampleForPitch(state, mode.address, samples + 4 * i * mode.size, output + 4 * i * count);
    expectClose(
      getFloats(output, 3 * count),
      plain.resampleForPitch(mode, x, getFloats(wasm.RESAMPLING_LOWPASS, 120)),
      1e-4,
    );
  });

  if (mode.highResolution) return;

  test('the post-filter, through every kind of change', () => {
    const indices = [undefined, 0, 0, 379, 379, 439, undefined, 511, 511, 441, 37, undefined];
    const order = Math.max(mode.rateHz / 4000, 4);
    const tables = {
      numerators: getFloats(wasm.numerators(order), 4 * order),
      denominators: getFloats(wasm.denominators(order), 4 * order),
    };
    frame.bytes = 20;
    const bitsIn10Ms = [384, 160, 213, 160][mode.steps - 1];
    const strength = Math.max(Math.floor((bitsIn10Ms - 240 - 80 * mode.rateIndex) / 80), 0);
    const lagOf = (index) => (index < 380 ? 32 + index / 4 : index < 440 ? index / 2 - 63 : index - 283);
    const filters = indices.map((index) =>
      index === undefined
        ? undefined
        : { strength, quarters: Math.round((4 * lagOf(index) * mode.rateHz) / 12800) },
    );

    const x = random.noise(indices.length * mode.size);
    const state = blank(4096);
    const output = indices.flatMap((index, i) => {
      frame.setPitch({ active: index !== undefined, index });
      const samples = wasm.nextPostFilterFrame(state, mode.address);
      view(Float32Array, samples, mode.size).set(x.slice(i * mode.size, (i + 1) * mode.size));
      wasm.postFilter(state, mode.address);
      return getFloats(samples, mode.size);
    });
    expectClose(output, plain.postFilter(mode, x, filters, tables));
  });
});

test('the pitch search', () => {
  const [state, halved] = [blank(), blank()];
  const [forCorrelation, forSignal] = [
    getFloats(wasm.CORRELATION_INTERPOLATOR, 20),
    getFloats(wasm.SIGNAL_INTERPOLATOR, 9),
  ];
  for (let period = 32.2, lag = 17; period < 228; period *= 1.02) {
    const x = random
      .noise(400, 0.2)
      .map((noise, n) => Math.fround(noise + Math.sin((2 * Math.PI * n) / period) ** 3));
    const start = floats([...x, 0]) + 4 * (400 - 128);
    wasm.halveRate(floats(x), halved, 200);
    const rough = getFloats(halved, 200);
    expectClose(rough, plain.halveRate(x));
    lag = plain.trackPitch(rough, 64, lag);
    expect(wasm.trackPitch(state, halved + 4 * (200 - 64), 64)).toBe(lag);
    const quarters = plain.refineLag(x, 128, lag, forCorrelation);
    expect(wasm.refineLag(start, 128, lag)).toBe(quarters);
    expect(wasm.periodicity(start, 128, quarters)).toBeCloseTo(
      plain.periodicity(x, 128, quarters, forSignal),
      5,
    );
  }
});
