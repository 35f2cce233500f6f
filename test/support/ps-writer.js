// Writes the data of parametric stereo with random parameters, as strings of zeros and ones.

import { CODEBOOKS, extension, field } from './sbr-writer.js';
import { range } from './signals.js';

const modeBits = (mode) => (mode === undefined ? '0' : `1${field(mode, 3)}`);

export class StereoWriter {
  constructor(random, slots = 32) {
    Object.assign(this, { random, slots });
  }

  #row(name, count, draw) {
    const values = range(count, draw);
    const before = this.random() < 0.6 ? this.past[name] : undefined;
    this.past[name] = values;
    const book = CODEBOOKS[`${name}By${before ? 'Time' : 'Frequency'}`];
    const differences = values.map((value, i) => value - (before ? before[i] : (values[i - 1] ?? 0)));
    return (
      field(before !== undefined, 1) +
      differences.map((step) => book.get(book.size === 8 ? step & 7 : step)).join('')
    );
  }

  #borders(needsEnvelope, most) {
    const { random, slots } = this;
    if (random() < 0.6) {
      const index = random.int(needsEnvelope ? 1 : 0, Math.min(most, 3));
      return { count: [0, 1, 2, 4][index], bits: `0${field(index, 2)}` };
    }
    const ends = [...new Set(range(random.int(1, most), () => random.int(0, slots - 1)))].sort(
      (a, b) => a - b,
    );
    return {
      count: ends.length,
      bits: `1${field(ends.length - 1, 2)}${ends.map((end) => field(end, 5)).join('')}`,
    };
  }

  /**
   * The next frame, with a header if one is given. That has `iidMode` and `iccMode`, each from 0 to 5 or undefined,
   * and perhaps `hasPhase`, which says of each band whether it gets phases.
   */
  write(header) {
    const { random } = this;
    if (header) Object.assign(this, { header, past: {} });
    const { iidMode, iccMode, hasPhase } = this.header;
    const { count, bits } = this.#borders(
      header !== undefined,
      [iidMode, iccMode].some((mode) => mode % 3 === 2) ? 2 : 4,
    );
    const each = (write) => range(count, write).join('');
    // Small steps keep the data short enough for a fill element.
    const wander = (name, least, most) => (band) => {
      const past = this.past[name]?.[band];
      if (past === undefined || random() < 0.1) return random.int(least, most);
      return Math.min(Math.max(past + random.int(-1, 1), least), most);
    };
    const rows = (name, mode, least, most) =>
      mode === undefined
        ? ''
        : each(() => this.#row(name, [10, 20, 34][mode % 3], wander(name, least, most)));
    const phases = (name) =>
      this.#row(name, [5, 11, 17][iidMode % 3], (band) => (hasPhase(band) ? random.int(0, 7) : 0));
    return [
      header ? `1${modeBits(iidMode)}${modeBits(iccMode)}${field(hasPhase !== undefined, 1)}` : '0',
      bits,
      iidMode >= 3 ? rows('FineIid', iidMode, -15, 15) : rows('Iid', iidMode, -7, 7),
      rows('Icc', iccMode, 0, 7),
      hasPhase ? extension(0, `1${each(() => phases('Ipd') + phases('Opd'))}0`) : '',
    ].join('');
  }
}
