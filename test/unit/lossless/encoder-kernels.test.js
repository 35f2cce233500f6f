// The SIMD kernels of the lossless encoders against their plain twins.

import { expect, test } from 'vitest';
import { alacPacket } from '../../plain/alac.js';
import * as plain from '../../plain/lossless-encoders.js';
import { integers, toFloats } from '../../support/lossless.js';
import { roundTrip } from '../../support/lossless-encoding.js';
import { expectClose, range, seeded, synthesize } from '../../support/signals.js';
import { blank, getFloats, put, view, wasm } from '../../support/stages.js';

const SIZES = [13, 100, 1365, 4096];
const noise = (random, bits, size) => range(size, () => random.int(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1));

test.each(SIZES)('the autocorrelation of %i samples', (size) => {
  const samples = noise(seeded(size), 25, size);
  const lags = blank();
  wasm.autocorrelateWindowed(put(Int32Array, samples), size, size / 4, 12, lags);
  expectClose(view(Float64Array, lags, 13), plain.autocorrelate(samples, size / 4, 12));
});

test.each(SIZES)('the errors of the fixed predictors over %i samples', (size) => {
  const samples = range(size, (i) => Math.round(3000 * Math.sin(i / 20)));
  const expected = plain.fixedErrors(samples);
  expect(wasm.bestFixedOrder(put(Int32Array, samples), size)).toBe(expected.indexOf(Math.min(...expected)));
  expect(getFloats(wasm.fixedErrors, 5)).toEqual(expected);
});

test.each([12, 17, 25])('the residual of %i bits, in sums of 32 bits and in doubles', (bits) => {
  const random = seeded(bits);
  for (let order = 0; order <= 12; order++) {
    const samples = noise(random, bits, random.pick(SIZES));
    const coefficients = noise(random, 15, order);
    const shift = random.int(13, 15);
    const residual = blank(5000);
    const input = [put(Int32Array, coefficients), order, shift, put(Int32Array, samples), samples.length];
    wasm.findFlacResidual(...input, 2 ** (bits - 1), residual);
    const expected = [...plain.foldedResidual(samples, coefficients, shift), 0, 0, 0];
    expect([...view(Int32Array, residual, expected.length)]).toEqual(expected);
  }
});

/** Reads what the encoder chose for the one element of a packet. */
function alacSettingsOf(packet, channels) {
  const text = Array.from(packet.subarray(0, 64), (byte) => byte.toString(2).padStart(8, '0')).join('');
  let at = 19;
  function read(count) {
    at += count;
    return Number.parseInt(text.slice(at - count, at), 2);
  }
  const [statesSize, lowBytes, verbatim] = [1, 2, 1].map(read);
  at += 32 * statesSize;
  const [mixShift, mixWeight] = [8, 8].map(read);
  const predictors = range(verbatim ? 0 : channels, () => {
    const [shift, rateFactor, order] = [8, 3, 5].map(read);
    return { shift, rateFactor, coefficients: range(order, () => (read(16) << 16) >> 16) };
  });
  return { lowBytes, verbatim, mixShift, mixWeight, predictors };
}

test.each([16, 20, 24])("ALAC's predictor and code give the plain encoder's packet at %i bits", (bits) => {
  const random = seeded(bits);
  const orders = new Set();
  for (let round = 0; round < 30; round++) {
    const [channels, size] = [random.int(1, 2), random.pick([random.int(20, 1000), 4096])];
    const tone = Array.from(
      synthesize(44100, 0.1, round + 1).subarray(0, size),
      (x) => Math.round(x * 2 ** (bits - 2)) + 0,
    );
    const planes = range(channels, () => (random() < 0.5 ? tone : integers(random, bits, size)));
    const floats = planes.map((plane) => toFloats(plane, bits));
    const [packet] = roundTrip('alac', { sampleRate: 44100, channels, bits }, floats).packets;
    const settings = alacSettingsOf(packet, channels);
    for (const { coefficients } of settings.predictors) orders.add(coefficients.length);
    const expected = alacPacket(planes, { bits, frameSize: 4096 }, () => settings);
    expect(Buffer.compare(packet, expected)).toBe(0);
  }
  expect(orders.size).toBeGreaterThanOrEqual(4);
});
