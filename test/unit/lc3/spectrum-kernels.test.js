import { describe, expect, test } from 'vitest';
import * as plain from '../../plain/lc3-spectrum.js';
import { expectClose, peakOf, range, seeded, sum } from '../../support/signals.js';
import {
  blank,
  floats,
  frame,
  getFloats,
  getInts,
  LC3_MODES,
  lc3Mode,
  view,
  wasm,
} from '../../support/stages.js';

const random = seeded(2);
const MODELS = {
  contexts: view(Uint8Array, wasm.CONTEXT_MODELS, 4096).slice(),
  frequencies: view(Uint16Array, wasm.SPECTRUM_FREQUENCIES, 64 * 17).slice(),
};

/** Loud at the bottom, and with holes at the top. */
const spectrumOf = ({ lines }, peak) =>
  random.noise(lines).map((x, line) => Math.fround(peak * x ** 3 * 0.001 ** (line / lines)));

describe.each(LC3_MODES)('$name', (mode) => {
  const { address, size, overlap, lines } = mode;
  const bands = mode.widths.length;
  const widest = Math.min(mode.rateIndex, 4);

  test('MDCT', () => {
    const [x, spectrum, earlier] = [size + overlap, size, overlap].map((length) => random.noise(length));
    const [output, state] = [blank(), floats(earlier)];
    wasm.forwardMdct(address, floats(x), size, output);
    expectClose(getFloats(output, size), plain.forwardMdct(mode, x), 1e-6);
    wasm.inverseMdct(address, floats(spectrum), size, state, output);
    expectClose(
      [...getFloats(output, size), ...getFloats(state, overlap)],
      plain.inverseMdct(mode, spectrum, earlier),
      1e-6,
    );
  });

  test('band energies, envelope and shaping', () => {
    const spectrum = spectrumOf(mode, 1e4);
    const [energies, factors, gains, shaped] = range(4, () => blank());
    wasm.bandEnergies(address, floats(spectrum), energies);
    expectClose(getFloats(energies, bands).map(Math.log), plain.bandEnergies(mode, spectrum).map(Math.log));
    for (const attack of [true, false]) {
      wasm.estimateEnvelope(address, 40, energies, attack, factors);
      expectClose(
        getFloats(factors, 16),
        plain.estimateEnvelope(mode, getFloats(energies, bands), mode.highResolution ? 0.6 : 0.85, attack),
      );
    }
    wasm.bandGains(address, factors, -1, gains);
    expectClose(
      getFloats(gains, bands).map(Math.log),
      plain.bandGains(mode, getFloats(factors, 16), -1).map(Math.log),
    );
    wasm.applyBandGains(address, gains, floats(spectrum), shaped);
    expectClose(getFloats(shaped, lines), plain.applyBandGains(mode, getFloats(gains, bands), spectrum));
  });

  test('TNS filters', () => {
    const end = 20 * mode.steps * (widest + 1);
    const edges = mode.steps > 1 && widest > 2 ? [3 * mode.steps, end / 2, end] : [3 * mode.steps, end];
    const order = mode.steps > 2 ? 8 : 4;
    const filters = edges
      .slice(1)
      .map((to, i) => ({ from: edges[i], to, indices: range(order - i, () => random.int(-3, 3)) }));
    frame.bandwidth = widest;
    for (const [i, { indices }] of filters.entries()) frame.setTns(i, indices);
    const spectrum = random.noise(lines);
    const work = floats(spectrum);
    wasm.applyTns(address, frame.address, work);
    expectClose(getFloats(work, lines), plain.applyTns(spectrum, filters));
    wasm.undoTns(address, frame.address, work);
    expectClose(getFloats(work, lines), spectrum, 1e-4);
  });

  test.each([20, 70, 200])('quantisation and noise in frames of %i bytes', (bytes) => {
    const spectrum = spectrumOf(mode, bytes ** 2);
    const work = floats(spectrum);
    expect(wasm.peakOf(work, lines)).toBe(peakOf(spectrum));
    if (!mode.highResolution) {
      const expected = plain.estimateGainIndex(spectrum, wasm.gainOffset(address, bytes), 6 * bytes);
      expect(wasm.estimateGainIndex(address, bytes, work, peakOf(spectrum), 6 * bytes)).toBe(expected);
    }
    const inverseGain = Math.fround(2 / bytes);
    const bits = wasm.quantize(address, bytes, work, inverseGain);
    const magnitudes = plain.quantize(mode, spectrum, inverseGain);
    expect(getInts(wasm.magnitudes, lines)).toEqual(magnitudes);
    expect({ lines: 2 * wasm.quantizedPairs(), bits }).toEqual(
      plain.spectrumBits(mode, bytes, magnitudes, MODELS),
    );

    const bandwidth = random.int(0, widest);
    Object.assign(frame, { bandwidth, lines: 2 * wasm.quantizedPairs(), gainIndex: 1, noiseLevel: 3 });
    expect(wasm.estimateNoiseLevel(address, frame.address, work, inverseGain)).toBe(
      plain.noiseLevel(mode, bandwidth, magnitudes, spectrum, inverseGain),
    );
    wasm.fillNoise(address, frame.address, 16, work);
    expect(getFloats(work, lines)).toEqual(plain.fillNoise(mode, bandwidth, magnitudes, spectrum, 5));
  });

  test('a written frame reads back within half a step', () => {
    const bytes = Math.min(random.int(1, 2) * lines, mode.highResolution ? 210 : 400);
    const spectrum = spectrumOf(mode, 3000);
    const [work, packet, decoded] = [floats(spectrum), blank(), blank()];
    Object.assign(frame, { bytes, bandwidth: widest, noiseLevel: 7 });
    Object.assign(frame.sns, { lowIndex: 1, highIndex: 2, shape: 2, gainIndex: 3, pulses: 12345 });
    frame.setPitch({ active: 0, index: 300 });
    for (const filter of [0, 1]) frame.setTns(filter, []);
    const budget =
      8 * bytes -
      wasm.overheadBits(address, frame.address) -
      wasm.listTnsSymbols(address, frame.address, wasm.symbolList);
    const inverseGain = wasm.controlRate(blank(), address, work, budget);
    wasm.writeFrame(address, frame.address, wasm.symbolList, work, inverseGain, packet);
    const written = frame.lines;
    frame.lines = 0;
    expect(wasm.readFrame(address, frame.address, packet, decoded)).toBe(1);
    expect([frame.lines, frame.sns.pulses, frame.getPitch().index]).toEqual([written, 12345, 300]);
    const steps = getFloats(decoded, written).map((x, line) => (x - spectrum[line]) * inverseGain);
    // LSB mode may lose a line's lowest bit.
    expect(peakOf(steps)).toBeLessThan(frame.lsbMode ? 1.63 : 0.7);
  });

  test('concealment', () => {
    const spectrum = random.noise(lines);
    const [state, output] = [blank(), blank()];
    wasm.startConcealer(state);
    for (const expected of plain.conceal(spectrum, 10)) {
      wasm.conceal(state, floats(spectrum), lines, output);
      expectClose(getFloats(output, lines), expected);
    }
  });
});

test('the envelope quantiser and its decoder', () => {
  const tables = {
    low: getFloats(wasm.LOW_CODEBOOK, 256),
    high: getFloats(wasm.HIGH_CODEBOOK, 256),
    gains: [...view(Uint16Array, wasm.SHAPE_GAINS, 32)],
  };
  const shapes = new Set();
  for (let i = 0; i < 300; i++) {
    const [slope, ripple] = random.noise(2, 2);
    const factors = random
      .noise(16, i / 300)
      .map((x, n) => Math.fround(x + (slope * (n - 7.5)) / 8 + ripple * Math.cos((i * n) / 7)));
    const { code, quantized } = plain.quantizeEnvelope(factors, tables);
    const [work, decoded] = [floats(factors), blank()];
    wasm.quantizeEnvelope(work, frame.sns.address);
    expect({ ...frame.sns }).toMatchObject(code);
    expectClose(getFloats(work, 16), quantized);
    wasm.decodeEnvelope(frame.sns.address, decoded);
    expect(getFloats(decoded, 16)).toEqual(getFloats(work, 16));
    shapes.add(code.shape);
  }
  expect(shapes.size).toBe(4);
});

test.each([
  [10, 0, [12, 74, 137, 200], 8],
  [7.5, 1, [150, 200, 250, 300], 8],
  [2.5, 0, [3, 51, 100], 4],
])('the TNS predictor of %f ms, filter %i, solves the normal equations', (duration, filter, edges, order) => {
  const spectrum = random.noise(400).map((x, line) => x + Math.sin(line));
  wasm.predictLines(lc3Mode(duration, 48000).address, 4, filter, floats(spectrum));
  const a = getFloats(wasm.predictor, order + 1);
  const r = plain.tnsAutocorrelation(spectrum, edges);
  expect(peakOf(range(order, (m) => sum(order + 1, (k) => a[k] * r[Math.abs(m + 1 - k)])))).toBeLessThan(
    1e-5,
  );
});
