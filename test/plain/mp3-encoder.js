// Plain twins of the stages in asm/mp3/encoder: the formulas of ISO/IEC 11172-3, annex C, in double precision.

import { readFileSync } from 'node:fs';
import { PAIR_TABLES, QUAD_CODES, WINDOW } from '../support/mp3-tables.js';
import { range, sum } from '../support/signals.js';
import { longWindow, reduceAliases, shortSine } from './mp3.js';

const { abs, cos, floor, min, PI, sqrt } = Math;
const TUNING = readFileSync(new URL('../../asm/mp3/encoder/tuning.ts', import.meta.url), 'utf8');
const [ROUNDING, DEAD_ZONE, HOLE_DEPTH] = ['ROUNDING', 'DEAD_ZONE', 'HOLE_DEPTH'].map((name) =>
  Number(new RegExp(`${name}: f32 = ([\\d.]+)`).exec(TUNING)[1]),
);

/** The 32 subband samples of the slot whose newest sample is at `last`. */
export const analyze = (samples, last) =>
  range(32, (k) =>
    sum(512, (n) => (samples[last - n] * WINDOW[n] * cos(((2 * k + 1) * ((n % 64) - 16) * PI) / 64)) / 32),
  );

function mdct(samples) {
  const n = samples.length;
  return range(
    n / 2,
    (k) => (4 / n) * sum(n, (i) => samples[i] * cos((PI / (2 * n)) * (2 * i + 1 + n / 2) * (2 * k + 1))),
  );
}

/** The lines of 36 slots. The three windows of a short block follow each other. */
export function transform(slots, type) {
  const subbands = range(32, (k) => slots.map((slot, t) => (k & t & 1 ? -slot[k] : slot[k])));
  if (type !== 2)
    return reduceAliases(
      subbands.flatMap((x) => mdct(x.map((value, i) => value * longWindow(i, type)))),
      32,
      -1,
    );
  return range(3, (window) =>
    subbands.flatMap((x) => mdct(range(12, (i) => x[6 + 6 * window + i] * shortSine(i)))),
  ).flat();
}

const stepOf = (gain) => 2 ** ((gain - 210) / 4);

export function quantize(line, gain) {
  const exact = (abs(line) / stepOf(gain)) ** 0.75;
  return exact < DEAD_ZONE ? 0 : floor(exact + ROUNDING);
}

/** The squared error of a band by the slope of the power law, with the penalty for its change of energy. The band must be far above the threshold in quiet. */
export function noiseOf(lines, gain) {
  const step = stepOf(gain);
  const errors = lines.map((line) => {
    const value = quantize(line, gain);
    return value === 0
      ? abs(line)
      : (4 / 3) * sqrt(sqrt(abs(line))) * (abs(line) ** 0.75 - value * step ** 0.75);
  });
  const energy = sum(lines.length, (i) => lines[i] ** 2);
  const change = sum(lines.length, (i) => (abs(lines[i]) - errors[i]) ** 2) - energy;
  const heard = energy * (1 + HOLE_DEPTH);
  return sum(lines.length, (i) => errors[i] ** 2) + heard * Math.log2(1 + change / heard) ** 2;
}

function regionBits(values) {
  const peak = Math.max(0, ...values);
  if (peak === 0) return 0;
  const fitting = PAIR_TABLES.filter(({ codes, largest, linbits }) => codes && peak < largest + 2 ** linbits);
  const bitsWith = ({ codes, linbits }) =>
    sum(values.length / 2, (i) => codes[16 * min(values[2 * i], 15) + min(values[2 * i + 1], 15)][1]) +
    sum(values.length, (i) => Number(values[i] > 0) + (values[i] >= 15 ? linbits : 0));
  return min(...fitting.map(bitsWith));
}

/** The fewest bits for the magnitudes of a normal block whose bands begin at `starts`, found by trying every division. */
export function leastBits(values, starts) {
  const endAbove = (limit) => (values.findLastIndex((value) => value > limit) + 2) & ~1;
  const quads = Math.ceil((endAbove(0) - endAbove(1)) / 4);
  const pairsEnd = endAbove(1) + (endAbove(1) + 4 * quads > 576 ? 2 : 0);
  const symbols = range(Math.ceil((endAbove(0) - pairsEnd) / 4), (i) =>
    values.slice(pairsEnd + 4 * i, pairsEnd + 4 * i + 4),
  );
  const quadBits = QUAD_CODES.map((codes) =>
    sum(
      symbols.length,
      (i) => codes[Number.parseInt(symbols[i].join(''), 2)][1] + symbols[i].filter(Boolean).length,
    ),
  );
  const bitsOf = (from, to) =>
    regionBits(values.slice(starts[from] ?? 576, min(starts[to] ?? 576, pairsEnd)));
  const heads = range(17, (band) => bitsOf(0, band));
  const tails = range(25, (band) => bitsOf(band, 22));
  const divisions = range(128, (i) => [1 + (i >> 3), 2 + (i >> 3) + (i & 7)]);
  return (
    min(...quadBits) +
    min(...divisions.map(([first, second]) => heads[first] + bitsOf(first, second) + tails[second]))
  );
}
