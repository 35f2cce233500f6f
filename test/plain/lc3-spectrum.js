// Plain twins of LC3's spectral kernels: the specification's formulas, in double precision.

import { range, sum } from '../support/signals.js';
import { dot, indexOfLargest } from './dsp.js';

const mean = (x) => sum(x.length, (i) => x[i]) / x.length;
const basis = (size, n, k) =>
  Math.sqrt(2 / size) * Math.cos((Math.PI / size) * (n + 0.5 + size / 2) * (k + 0.5));

/** `x` is the overlap, then the frame. */
export function forwardMdct({ size, window }, x) {
  return range(size, (k) => sum(x.length, (n) => window[n] * x[n] * basis(size, n, k)));
}

/** The frame, then the overlap for the next. */
export function inverseMdct({ size, overlap, window }, spectrum, earlier) {
  return range(size + overlap, (i) => {
    const n = i + size - overlap;
    return (earlier[i] ?? 0) + window[2 * size - 1 - n] * sum(size, (k) => spectrum[k] * basis(size, n, k));
  });
}

const bandOfLines = ({ widths }) => widths.flatMap((width, band) => range(width, () => band));

export function bandEnergies(mode, spectrum) {
  const bands = bandOfLines(mode);
  return mode.widths.map((_, band) =>
    mean(spectrum.filter((_, line) => bands[line] === band).map((x) => x * x)),
  );
}

export const applyBandGains = (mode, gains, spectrum) =>
  bandOfLines(mode).map((band, line) => gains[band] * spectrum[line]);

/** The band of each of the envelope's 64 slots. */
function bandOfSlots({ widths: { length } }) {
  const [many, few] = length < 32 ? [4, 2] : [2, 1];
  const repeated = (length < 32 ? 32 : 64) - length;
  return range(length).flatMap((band) => range(band < repeated ? many : few, () => band));
}

export function estimateEnvelope(mode, energies, compression, attack) {
  const at = (x, i) => x[Math.min(Math.max(i, 0), 63)];
  const slots = bandOfSlots(mode).map((band) => energies[band]);
  const tilted = range(
    64,
    (b) =>
      ((at(slots, b - 1) + 2 * slots[b] + at(slots, b + 1)) / 4) *
      10 ** ((b * (14 + 4 * mode.rateIndex)) / 630),
  );
  const levels = tilted.map((x) => Math.log2(Math.max(x, mean(tilted) * 1e-4, 2 ** -32)) / 2);
  const groups = range(16, (g) => sum(6, (k) => ([1, 2, 3, 3, 2, 1][k] / 12) * at(levels, 4 * g + k - 1)));
  const centred = (x, factor) => x.map((value) => factor * (value - mean(x)));
  const factors = centred(groups, compression);
  if (!attack) return factors;
  return centred(
    range(16, (i) => mean(factors.slice(Math.max(i - 2, 0), i + 3))),
    mode.steps === 3 ? 0.3 : 0.5,
  );
}

export function bandGains(mode, factors, sign) {
  const slots = range(64, (slot) => {
    const left = Math.min(Math.floor((slot - 2) / 4), 14);
    return slot < 2
      ? factors[0]
      : factors[left] + ((slot - 1.5) / 4 - left) * (factors[left + 1] - factors[left]);
  });
  const bands = bandOfSlots(mode);
  return mode.widths.map((_, band) => 2 ** (sign * mean(slots.filter((_, slot) => bands[slot] === band))));
}

function addPulses(x, start, total) {
  const y = [...start];
  while (sum(y.length, (i) => y[i]) < total) {
    y[indexOfLargest(y.map((pulses, i) => (dot(y, x) + x[i]) ** 2 / (dot(y, y) + 2 * pulses + 1)))]++;
  }
  return y;
}

/** The indices of the code, and the scale factors that it stands for. */
export function quantizeEnvelope(factors, { low, high, gains }) {
  const nearest = (book, from) =>
    indexOfLargest(range(32, (row) => -sum(8, (i) => (factors[from + i] - book[8 * row + i]) ** 2)));
  const [lowIndex, highIndex] = [nearest(low, 0), nearest(high, 8)];
  const first = [
    ...low.slice(8 * lowIndex, 8 * lowIndex + 8),
    ...high.slice(8 * highIndex, 8 * highIndex + 8),
  ];
  const dct = (n, k) => Math.sqrt(k === 0 ? 1 / 16 : 1 / 8) * Math.cos((Math.PI * (2 * n + 1) * k) / 32);
  const target = range(16, (k) => sum(16, (n) => (factors[n] - first[n]) * dct(n, k)));
  const x = target.map(Math.abs);

  const far = addPulses(
    x,
    x.map((value) => Math.floor((5 * value) / (16 * mean(x)))),
    6,
  );
  const near = addPulses(x, far, 8);
  const regular = [...addPulses(x, near.slice(0, 10), 10), 0, 0, 0, 0, 0, 0];
  const shapes = [regular.with(10 + indexOfLargest(x.slice(10)), 1), regular, near, far];
  const candidates = range(32, (i) => {
    const y = shapes[i >> 3];
    return y.map((pulses, k) => (Math.sign(target[k]) * pulses * gains[i]) / 4096 / Math.sqrt(dot(y, y)));
  });
  const best = indexOfLargest(
    candidates.map((y, i) => (gains[i] ? -sum(16, (k) => (target[k] - y[k]) ** 2) : -1e30)),
  );
  const quantized = range(16, (n) => first[n] + sum(16, (k) => candidates[best][k] * dct(n, k)));
  return { code: { lowIndex, highIndex, shape: best >> 3, gainIndex: best & 7 }, quantized };
}

/** The normalised and lag-windowed autocorrelation of the blocks between `edges`. */
export function tnsAutocorrelation(spectrum, edges) {
  const blocks = edges.slice(1).map((end, i) => spectrum.slice(edges[i], end));
  return range(9, (k) => {
    const total = sum(blocks.length, (i) => dot(blocks[i].slice(k), blocks[i]) / dot(blocks[i], blocks[i]));
    return total * Math.exp(-0.5 * (0.02 * Math.PI * k) ** 2);
  });
}

/** Each filter has its `indices`, and the lines `from` and `to`. */
export function applyTns(spectrum, filters) {
  const output = [...spectrum];
  const state = range(8, () => 0);
  for (const { indices, from, to } of filters) {
    for (let line = from; line < to; line++) {
      let backward = output[line];
      indices.forEach((index, stage) => {
        const reflection = Math.round(32768 * Math.sin((Math.PI * index) / 17)) / 32768;
        const delayed = state[stage];
        state[stage] = backward;
        backward = reflection * output[line] + delayed;
        output[line] += reflection * delayed;
      });
    }
  }
  return output;
}

export function estimateGainIndex(spectrum, offset, bits) {
  const levels = range(
    spectrum.length / 4,
    (g) =>
      10 *
      Math.log10(
        Math.max(
          sum(4, (i) => spectrum[4 * g + i] ** 2),
          1e-10,
        ),
      ),
  );
  let index = 255;
  for (let step = 128; step > 0; step >>= 1) {
    const gain = ((index - step + offset) * 20) / 28;
    const last = levels.findLastIndex((level) => level >= gain);
    const cost = sum(last + 1, (g) => {
      const excess = levels[g] - gain;
      return excess < 0 ? 2.7 : excess > 43 ? 2 * excess - 36 : excess + 7;
    });
    if (cost <= 1.4 * bits) index -= step;
  }
  return index;
}

export function quantize({ highResolution }, spectrum, inverseGain) {
  return spectrum.map((x) =>
    Math.floor(Math.fround(Math.fround(Math.abs(x) * inverseGain) + (highResolution ? 0.5 : 0.375))),
  );
}

/** The bits of the arithmetic code, its signs and its low planes. */
export function spectrumBits(mode, bytes, magnitudes, { contexts, frequencies }) {
  const rate = mode.rateIndex < 5 && bytes * 8 > 160 + 160 * mode.rateIndex ? 512 : 0;
  const lsbMode = mode.rateIndex < 5 && bytes * 8 >= 480 + 160 * mode.rateIndex;
  const lines = Math.max(2 * Math.ceil((magnitudes.findLastIndex((x) => x > 0) + 1) / 2), 2);
  let cost = 0;
  let raw = 0;
  for (let line = 0, history = 0; line < lines; line += 2) {
    const context = history + rate + (line > mode.lines / 2 ? 256 : 0);
    const costOf = (level, symbol) =>
      Math.ceil(
        2048 * (10 - Math.log2(frequencies[17 * contexts[4 * context + Math.min(level, 3)] + symbol])),
      );
    let [a, b] = magnitudes.slice(line, line + 2);
    raw += (a > 0) + (b > 0) + (lsbMode && Math.max(a, b) > 3 && Math.min(a, b) === 1);
    let level = 0;
    for (; Math.max(a, b) > 3; level++, a >>= 1, b >>= 1, raw += 2) cost += costOf(level, 16);
    cost += costOf(level, a + 4 * b);
    history = 16 * (history & 15) + (level <= 1 ? 1 + (a + b) * (level + 1) : 12 + Math.min(level, 3));
  }
  return { lines, bits: Math.ceil(cost / 2048) + raw };
}

function holes({ steps }, bandwidth, magnitudes) {
  const end = 20 * steps * (bandwidth + 1);
  const reach = Math.max(steps - 1, 1);
  return range(end).filter(
    (line) =>
      line >= 6 * steps && !magnitudes.slice(line - reach, Math.min(line + reach + 1, end)).some(Boolean),
  );
}

export function noiseLevel(mode, bandwidth, magnitudes, spectrum, inverseGain) {
  const level =
    mean(holes(mode, bandwidth, magnitudes).map((line) => Math.abs(spectrum[line]) * inverseGain)) || 0;
  return Math.min(Math.max(Math.round(8 - 16 * level), 0), 7);
}

export function fillNoise(mode, bandwidth, magnitudes, spectrum, size) {
  const filled = [...spectrum];
  let seed = sum(magnitudes.length, (line) => magnitudes[line] * line) & 0xffff;
  for (const line of holes(mode, bandwidth, magnitudes)) {
    seed = (13849 + seed * 31821) & 0xffff;
    filled[line] = seed < 0x8000 ? size : -size;
  }
  return filled;
}

/** The spectra of so many lost frames in a row. */
export function conceal(spectrum, losses) {
  let seed = 24607;
  let level = 1;
  return range(losses, (loss) => {
    level *= loss < 3 ? 1 : loss < 7 ? 0.9 : 0.85;
    return spectrum.map((x) => {
      seed = (16831 + seed * 12821) & 0xffff;
      return level * (seed < 0x8000 ? x : -x);
    });
  });
}
