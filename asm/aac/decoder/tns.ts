// Temporal noise shaping (ISO/IEC 14496-3, 4.6.9): all-pole filters that run along the lines of the spectrum.

import { synthesize } from '../../dsp/lpc';
import { sinTurns } from '../../dsp/math';
import { add, reversed, splat, zeros } from '../../dsp/simd';
import { Floats, trailing } from '../../memory/views';
import { Bands } from '../bands';
import { MAX_LINES } from '../syntax';
import { read, readFlag } from './bits';

/** AAC-LC has up to 12, but some encoders go as far as the other profiles. */
const MAX_ORDER = 20;
/** A long window has up to three, and each short one has one. */
export const MAX_TNS_FILTERS = 8;

/** Added to each line, so that a filter which rings out over silent lines never reaches the slow denormal numbers. */
const FLOOR: f32 = 1e-12;

/** The reflection coefficients: eight for a resolution of 3 bits, and then sixteen for 4 bits. */
const reflections = changetype<Floats>(memory.data(24 * 4, 16));
const work = changetype<Floats>(memory.data((MAX_ORDER + MAX_LINES) * 4, 16));

@unmanaged
export class TnsFilter {
  firstLine: i32;
  lines: i32;
  order: i32;
  downward: bool;

  /** Filters lie one after another. */
  @inline
  at(index: i32): TnsFilter {
    return changetype<TnsFilter>(changetype<usize>(this) + index * TNS_FILTER_BYTES);
  }

  /** The coefficient of z^-k is at index -k, which is the order that `synthesize` takes. */
  @inline
  get taps(): Floats {
    return trailing(this).from(MAX_ORDER);
  }

  /** Reads the reflection coefficients, and steps up from them to the taps. */
  readTaps(order: i32, resolution: i32): void {
    const taps = this.taps;
    this.downward = readFlag();
    const bits = resolution - read(1);
    const values = reflections.from(resolution === 3 ? 4 : 16);
    for (let m = 1; m <= order; m++) {
      const reflection = values[(read(bits) << (32 - bits)) >> (32 - bits)];
      for (let low = -1, high = 1 - m; low >= high; low--, high++) {
        const lowTap = taps[low];
        const highTap = taps[high];
        taps[low] = lowTap + reflection * highTap;
        taps[high] = highTap + reflection * lowTap;
      }
      taps[-m] = reflection;
    }
    this.order = (order + 1) & ~1;
    if (this.order > order) taps[-this.order] = 0;
  }

  apply(spectrum: Floats): void {
    const count = this.lines;
    const lines = spectrum.from(this.firstLine);
    const run = work.from(MAX_ORDER);
    const floor = splat(FLOOR);
    for (let n = 0; n < MAX_ORDER; n += 4) work.setVec(n, zeros());
    for (let n = 0; n < count; n += 4)
      run.setVec(n, add(floor, this.downward ? reversed(lines.vec(count - 4 - n)) : lines.vec(n)));
    synthesize(this.taps.from(-this.order), this.order, run, count);
    for (let n = 0; n < count; n += 4)
      lines.setVec(n, this.downward ? reversed(run.vec(count - 4 - n)) : run.vec(n));
  }
}

export const TNS_FILTER_BYTES = 16 + 4 * MAX_ORDER;

export function prepareTns(): void {
  for (let half = 4; half <= 8; half += 4) {
    for (let index = -half; index < half; index++)
      reflections[3 * half - 8 + index] = f32(sinTurns(f64(index) / (4 * half + (index < 0 ? 2 : -2))));
  }
}

/** Reads tns_data. `bandCount` bands are coded. Returns the number of filters, or -1 if it is damaged. */
export function readTns(filters: TnsFilter, bands: Bands, bandCount: i32, isShort: bool): i32 {
  const limit = min(bands.tnsCount, bandCount);
  let count = 0;
  const windows = isShort ? 8 : 1;
  for (let window = 0; window < windows; window++) {
    let left = read(isShort ? 1 : 2);
    const resolution = left > 0 ? 3 + read(1) : 0;
    for (let top = bands.count; left > 0; left--) {
      const end = bands.starts[min(top, limit)];
      top = max(top - read(isShort ? 4 : 6), 0);
      const start = bands.starts[min(top, limit)];
      const order = read(isShort ? 3 : 5);
      if (order > MAX_ORDER) return -1;
      if (order === 0) continue;
      const filter = filters.at(count++);
      filter.firstLine = window * bands.lines + 4 * start;
      filter.lines = 4 * (end - start);
      filter.readTaps(order, resolution);
    }
  }
  return count;
}
