// Writes SBR payloads with random parameters, which reach the tools that no encoder at hand uses. A payload is a
// string of zeros and ones.

import { readFileSync } from 'node:fs';
import { sbrBands } from '../plain/sbr-bands.js';
import { range } from './signals.js';

export const field = (value, width) => (width === 0 ? '' : Number(value).toString(2).padStart(width, '0'));

/** The decoder's codebooks, as maps from a difference to its code. A wrong entry would show against the peers. */
function readCodebooks() {
  const path = new URL('../../asm/aac/decoder/sbr/tables/codebooks.ts', import.meta.url);
  const source = readFileSync(path, 'utf8');
  const [lengths, values] = Array.from(source.matchAll(/\(\[([^\]]+)\]/g), ([, list]) =>
    list.match(/-?\d+/g),
  );
  let next = 0;
  return Object.fromEntries(
    source.match(/\w+By(Time|Frequency)/g).map((name) => {
      const book = new Map();
      for (let code = 0; code < 1; next++) {
        book.set(Number(values[next]), field(code * 2 ** lengths[next], Number(lengths[next])));
        code += 2 ** -lengths[next];
      }
      return [name, book];
    }),
  );
}

export const CODEBOOKS = readCodebooks();

/** An extension of SBR or of parametric stereo, with its size and its id. */
export function extension(id, data) {
  const bytes = Math.ceil((2 + data.length) / 8);
  const size = bytes < 15 ? field(bytes, 4) : field(15, 4) + field(bytes - 15, 8);
  return size + (field(id, 2) + data).padEnd(8 * bytes, '0');
}

const HEADER_WIDTHS = {
  coarse: 1,
  start: 4,
  stop: 4,
  crossover: 3,
  scale: 2,
  alter: 1,
  noiseBands: 2,
  limiterBands: 2,
  limiterGain: 2,
  interpolates: 1,
  unsmoothed: 1,
};

/** A header with at least six QMF bands. `fixed` has the fields that are not left to chance. */
export function randomHeader(random, rate, fixed) {
  for (;;) {
    const fields = Object.entries(HEADER_WIDTHS).map(([name, width]) => [
      name,
      random.int(0, 2 ** width - 1),
    ]);
    const header = { ...Object.fromEntries(fields), ...fixed };
    const bands = sbrBands(header, rate);
    // A patch needs room in the low band, and a noise band needs an envelope band.
    if (!bands || header.start < 3 || bands.noiseCount >= bands.coarse.length) continue;
    if (bands.fine.at(-1) - bands.fine[0] >= 6 && header.crossover < 4) return header;
  }
}

export function headerBits(header) {
  const fields = Object.entries(HEADER_WIDTHS).map(([name, width]) => field(header[name], width));
  return `${fields.slice(0, 4).join('')}0011${fields.slice(4).join('')}`;
}

/** The grid of a frame whose first border is `start`, in pairs of QMF slots. */
function randomGrid(random, start, length, isEven) {
  const startVaries = start > 0 || (!isEven && random() < 0.3);
  const endVaries = !isEven && random() < 0.5;
  const kind = field(startVaries, 1) + field(endVaries, 1);
  if (kind === '00') {
    // The references divide a frame of 960 samples into even envelopes in different ways.
    const power = length === 16 ? random.int(0, 2) : 0;
    const isFine = random.int(0, 1);
    const fine = range(2 ** power, () => isFine);
    return { bits: kind + field(power, 2) + isFine, fine, overhang: 0, isSingle: power === 0 };
  }
  for (;;) {
    const overhang = endVaries ? random.int(0, 3) : 0;
    const [leading, trailing] = [startVaries, endVaries].map((varies) =>
      range(varies ? random.int(0, 3) : 0, () => random.int(0, 3)),
    );
    const lengths = [...leading, ...trailing];
    const count = lengths.length + 1;
    if (count > 5 || lengths.reduce((at, each) => at + 2 * each + 2, start) >= length + overhang) continue;
    const fine = range(count, () => random.int(0, 1));
    const both = (first, second) =>
      (startVaries ? field(first, 2) : '') + (endVaries ? field(second, 2) : '');
    const bits = [
      kind,
      both(start, overhang),
      both(leading.length, trailing.length),
      ...lengths.map((each) => field(each, 2)),
      field(random.int(0, count), Math.ceil(Math.log2(count + 1))),
      ...(startVaries ? fine : fine.toReversed()),
    ];
    return { bits: bits.join(''), fine, overhang };
  }
}

/** Codes `values` as differences from `before`, or without that along frequency from a first value of `firstBits`. */
function codeRow(values, before, timeBook, frequencyBook, firstBits) {
  const code = (value, i) => {
    if (before) return CODEBOOKS[timeBook].get(value - before[i]);
    return i === 0 ? field(value, firstBits) : CODEBOOKS[frequencyBook].get(value - values[i - 1]);
  };
  return values.map(code).join('');
}

class ChannelWriter {
  overhang = 0;

  /** The parts of a channel's data. With `isFresh`, they do not refer to the frame before. */
  write(random, header, bands, grid, isBalance, isFresh) {
    const isCoarse = header.coarse === 1 && !grid.isSingle;
    const name = `${isCoarse ? 'Coarse' : ''}${isBalance ? 'Balance' : 'Envelope'}`;
    // Differences along time need the same units on both sides.
    if (isFresh || name !== this.name) this.levels = undefined;
    if (isFresh || isBalance !== this.isBalance) this.noise = undefined;
    Object.assign(this, { name, isBalance, overhang: grid.overhang });
    const parts = { directions: '', envelopes: '', noise: '' };
    const pick = (past) => {
      const before = random() < 0.6 ? past : undefined;
      parts.directions += before ? 1 : 0;
      return before;
    };

    for (const isFine of grid.fine) {
      const starts = (isFine ? bands.fine : bands.coarse).slice(0, -1);
      const [least, most] = (isBalance ? [0, 12] : [4, 18]).map((level) => (isCoarse ? level : 2 * level));
      // Many bands get a narrower range, so that they fit a fill element.
      const spread = starts.length > 16 ? 3 : most - least;
      const values = starts.map(() => most - random.int(0, spread));
      const before = pick(this.levels && starts.map(this.levels));
      parts.envelopes += codeRow(
        values,
        before,
        `${name}ByTime`,
        `${name}ByFrequency`,
        7 - isCoarse - isBalance,
      );
      this.levels = (band) => values[starts.findLastIndex((start) => start <= band)];
    }
    const books = isBalance
      ? ['NoiseBalanceByTime', 'CoarseBalanceByFrequency']
      : ['NoiseByTime', 'CoarseEnvelopeByFrequency'];
    for (let i = 0; i < Math.min(grid.fine.length, 2); i++) {
      const values = range(bands.noiseCount, () => random.int(0, isBalance ? 12 : 16));
      parts.noise += codeRow(values, pick(this.noise), ...books, 5);
      this.noise = values;
    }
    parts.modes = range(bands.noiseCount, () => field(random.int(0, 3), 2)).join('');
    if (isFresh || random() < 0.3)
      this.sines = range(bands.fine.length - 1, () => field(random() < 0.2, 1)).join('');
    parts.sines = random() < 0.7 ? `1${this.sines}` : '0';
    return parts;
  }
}

export class SbrWriter {
  /** `rate` is twice the core's. */
  constructor(random, { rate, channels, frameLength = 1024 }) {
    Object.assign(this, { random, rate, length: frameLength / 64 });
    this.channels = range(channels, () => new ChannelWriter());
  }

  /** The next payload. It has a `header` if one is given, and the data of parametric `stereo` likewise. */
  write({ header, stereo, isEven = false }) {
    const { random, channels } = this;
    const hasChanged = header !== undefined && header !== this.header;
    this.header = header ?? this.header;
    const bands = sbrBands(this.header, this.rate);
    const isPair = channels.length === 2;
    const isCoupled = isPair && channels[0].overhang === channels[1].overhang && random() < 0.5;
    const grids = channels
      .slice(0, isCoupled ? 1 : 2)
      .map(({ overhang }) => randomGrid(random, overhang, this.length, isEven));
    const parts = channels.map((channel, i) =>
      channel.write(
        random,
        this.header,
        bands,
        grids[i] ?? grids[0],
        isCoupled && i === 1,
        header !== undefined,
      ),
    );
    const all = (...names) => parts.flatMap((part) => names.map((name) => part[name])).join('');
    return [
      header ? `1${headerBits(header)}` : '0',
      random() < 0.1 ? `1${'0000'.repeat(channels.length)}` : '0',
      isPair ? field(isCoupled, 1) : '',
      ...grids.map(({ bits }) => bits),
      all('directions'),
      isCoupled ? parts[0].modes + all('envelopes', 'noise') : all('modes') + all('envelopes') + all('noise'),
      // When the bands change, ffmpeg moves the sinusoids of the frame before with them, and the standard does not.
      hasChanged ? '0'.repeat(channels.length) : all('sines'),
      stereo === undefined ? '0' : `1${extension(2, stereo)}`,
    ].join('');
  }
}
