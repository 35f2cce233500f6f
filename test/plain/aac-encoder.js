// The plain twins of the AAC encoder's kernels, line by line and in double precision.

import { LARGEST } from '../support/aac-writer.js';
import { range, sum } from '../support/signals.js';

const gainOf = (factor) => 2 ** ((factor - 100) / 4);

export const quantize = (lines, factor, rounding) =>
  lines.map((x) => Math.sign(x) * Math.floor((Math.abs(x) / gainOf(factor)) ** 0.75 + rounding) + 0);

export const dequantize = (values, factor) =>
  values.map((value) => Math.sign(value) * Math.abs(value) ** (4 / 3) * gainOf(factor));

/** The bits of quantized values in a book, with all signs taken as plus. `lengthOf` gives a symbol's code length. */
export function bitsInBook(values, book, lengthOf) {
  const magnitudes = values.map(Math.abs);
  if (book < 11 && Math.max(...magnitudes) > LARGEST[book]) return Infinity;
  if (book === 0) return 0;
  const size = book < 5 ? 4 : 2;
  const middle = [1, 2, 5, 6].includes(book) ? LARGEST[book] : 0;
  const base = middle + LARGEST[book] + 1;
  return sum(values.length / size, (i) => {
    const part = magnitudes.slice(size * i, size * (i + 1));
    const symbol = part.reduce((digits, magnitude) => base * digits + Math.min(magnitude, 16) + middle, 0);
    const signs = middle > 0 ? 0 : part.filter(Boolean).length;
    const escapes = sum(size, (k) => (part[k] < 16 ? 0 : 2 * Math.floor(Math.log2(part[k])) - 3));
    return lengthOf(book, symbol) + signs + escapes;
  });
}

/** The least bits of bands with their sections' headers. `costs` has the bits of each band in each book. */
export function leastSectionBits(costs, headerBits) {
  const least = [0];
  for (let end = 1; end <= costs.length; end++) {
    const sectionBits = (start) =>
      Math.min(...range(12, (book) => sum(end - start, (i) => costs[start + i][book])));
    least[end] = Math.min(...range(end, (start) => least[start] + headerBits + sectionBits(start)));
  }
  return least.at(-1);
}

export const filterLines = (lines, taps) =>
  lines.map((_, n) => sum(taps.length, (k) => taps[k] * (lines[n - k] ?? 0)));
