// How a header divides the high band: for envelopes, for noise, into patches, and for the limiter
// (ISO/IEC 14496-3, 4.6.18.3.2 and 4.6.18.6.3).

import { log2 } from '../../../dsp/math';
import { Bytes, Floats } from '../../../memory/views';
import { BORDERS_BYTES, Borders } from './borders';
import { crossoverBandOf, limiterBandsOf, noiseBandsPerOctave } from './header';
import { bandAt, makeMasterTable, rounded } from './master-table';
import { CORE_BANDS } from './matrix';

export const MAX_NOISE_BANDS = 5;
/** The standard allows five patches, but streams of its authors have six. */
const MAX_PATCHES = 6;
/** The least ratio between the borders of a limiter band, for 1.2, 2 and 3 bands in an octave. */
const LIMITER_RATIOS = changetype<Floats>(memory.data<f32>([1.3271518, 1.1850928, 1.1198716]));

const master = changetype<Borders>(memory.data(BORDERS_BYTES, 16));

export const BANDS_BYTES = 6 * BORDERS_BYTES;

@unmanaged
@final
export class Bands {
  @inline
  private table(index: i32): Borders {
    return changetype<Borders>(changetype<usize>(this) + usize(index * BORDERS_BYTES));
  }

  /** The bands of an envelope with the low or the high frequency resolution. */
  @inline
  envelope(isFine: bool): Borders {
    return this.table(i32(isFine));
  }

  @inline
  get noise(): Borders {
    return this.table(2);
  }

  @inline
  get limiter(): Borders {
    return this.table(3);
  }

  /** The ranges that are each copied from the low band. They may stop up to two bands short of `end`. */
  @inline
  get patches(): Borders {
    return this.table(4);
  }

  /** The first band that each patch is copied from. */
  @inline
  get sources(): Bytes {
    return changetype<Bytes>(this.table(5));
  }

  /** The first band that is replicated, which the standard calls kx. */
  @inline
  get start(): i32 {
    return this.envelope(true)[0];
  }

  @inline
  get end(): i32 {
    return this.envelope(true).end;
  }
}

function makeEnvelopeBands(bands: Bands, crossover: i32): void {
  const fine = bands.envelope(true);
  const coarse = bands.envelope(false);
  fine.start(master[crossover]);
  coarse.start(master[crossover]);
  for (let i = crossover + 1; i <= master.count; i++) {
    fine.add(master[i]);
    if (((master.count - i) & 1) === 0) coarse.add(master[i]);
  }
}

function makeNoiseBands(bands: Bands, perOctave: i32): bool {
  const count = max(1, rounded(perOctave * log2(f64(bands.end) / bands.start)));
  if (count > MAX_NOISE_BANDS) return false;
  const coarse = bands.envelope(false);
  bands.noise.start(bands.start);
  for (let left = count, index = 0; left > 0; left--) {
    index += (coarse.count - index) / left;
    bands.noise.add(coarse[index]);
  }
  return true;
}

/** Each patch ends on a border of the master table, and moves its bands up by an even number. */
function makePatches(bands: Bands, rate: i32): bool {
  const patches = bands.patches;
  const sourceEnd = master[0];
  patches.start(bands.start);
  // The patches first aim at the border next to 16 kHz, and then at the end.
  let goal = 0;
  while (goal < master.count && master[goal] < bandAt(16000, rate)) goal++;

  for (let base = sourceEnd, tries = 0; tries < 4 * MAX_PATCHES; tries++) {
    let index = goal;
    while (index > 0 && master[index] + ((master[index] + sourceEnd) & 1) >= base + sourceEnd) index--;
    const border = master[index];
    const width = border - patches.end;
    if (width > 0) {
      const source = sourceEnd - ((border + sourceEnd) & 1) - width;
      if (patches.count === MAX_PATCHES || source < 0) return false;
      bands.sources[patches.count] = u8(source);
      patches.add(border);
    }
    if (border === bands.end) {
      if (patches.count > 1 && border - patches[patches.count - 1] < 3) patches.count--;
      return true;
    }
    base = width > 0 ? border : bands.start;
    if (master[goal] - border < 3) goal = master.count;
  }
  return false;
}

/** Of two borders that lie too close, one is dropped, unless both are borders of patches. */
function makeLimiterBands(bands: Bands, density: i32): void {
  const limiter = bands.limiter;
  const patches = bands.patches;
  limiter.start(bands.start);
  if (density === 0) {
    limiter.add(bands.end);
    return;
  }
  for (let border = bands.start + 1; border <= bands.end; border++) {
    const isOfPatch = patches.includes(border);
    if (!bands.envelope(false).includes(border) && !(isOfPatch && border < patches.end)) continue;
    if (f32(border) < f32(limiter.end) * LIMITER_RATIOS[density - 1]) {
      if (!isOfPatch) continue;
      if (!patches.includes(limiter.end)) limiter.count--;
    }
    limiter.add(border);
  }
}

/** Returns false if the header asks for bands that the standard forbids. `rate` is a `nominalRate`. */
export function makeBands(bands: Bands, header: i32, rate: i32): bool {
  const crossover = crossoverBandOf(header);
  if (!makeMasterTable(master, header, rate)) return false;
  if (crossover >= master.count || master[crossover] > CORE_BANDS) return false;
  makeEnvelopeBands(bands, crossover);
  if (!makeNoiseBands(bands, noiseBandsPerOctave(header)) || !makePatches(bands, rate)) return false;
  makeLimiterBands(bands, limiterBandsOf(header));
  return true;
}
