// What the model works out once for a block length, a sample rate and a set of bands.

import { exp2, LOG2_10, log2 } from '../dsp/math';
import { Floats, Ints, sizeWith, trailing } from '../memory/views';
import { ERBS_PER_OFFSET, OFFSET_POINTS, Settings } from './settings';

/** The most bands and lines of one window. The lines are a multiple of 4. */
export const MAX_BANDS = 64;
export const MAX_LINES = 1024;

const LOG2_E: f64 = 1.4426950408889634;

/** The ratio of energies for a level in dB. */
export function fromDb(db: f64): f64 {
  return exp2(db * (LOG2_10 / 10));
}

/** The width of the ERB at a frequency, relative to that at 0 Hz, which is 24.7 Hz. */
function erbGrowth(hz: f64): f64 {
  return 1 + 0.00437 * hz;
}

/** The number of ERBs below a frequency. */
function erbsBelow(hz: f64): f64 {
  return (21.4 / LOG2_10) * log2(erbGrowth(hz));
}

/** The threshold in quiet (Terhardt, 1979), cut off where it grows beyond all use. */
function terhardtDb(hz: f64): f64 {
  const khz = max(hz, 20) / 1000;
  const dip = exp2(max(-0.6 * LOG2_E * (khz - 3.3) * (khz - 3.3), -100));
  return min(3.64 * exp2(-0.8 * log2(khz)) - 6.5 * dip + 0.001 * khz * khz * khz * khz, 80);
}

function offsetDb(settings: Settings, hz: f64): f64 {
  const offsets = settings.offsetsDb;
  if (offsets === null) return 0;
  const place = min(erbsBelow(hz) / ERBS_PER_OFFSET, OFFSET_POINTS - 1);
  const below = min(i32(place), OFFSET_POINTS - 2);
  return offsets[below] + (place - below) * (offsets[below + 1] - offsets[below]);
}

/** It takes `layoutBytes`, and must not be moved once it is prepared. */
@unmanaged
export class Layout {
  settings: Settings;
  lines: i32;
  bands: i32;
  /** The first line of each band, and the end of the last. */
  starts: Ints;
  /** For each band, its masked noise as a share of the spread energy. */
  ratios: Floats;
  /** For each band, the energy of a line at `Settings.loudnessDb`. */
  references: Floats;
  /** For each line, the share of the masking that reaches it from the line below, and from the line above. */
  upward: Floats;
  downward: Floats;
  /** For each line, the factor that makes spreading leave a flat spectrum as it is. */
  norms: Floats;
  /** For each line, the energy whose masked noise is the threshold in quiet. */
  floors: Floats;

  @inline
  width(band: i32): i32 {
    return this.starts[band + 1] - this.starts[band];
  }
}

export function layoutBytes(lines: i32): i32 {
  return i32(sizeWith<Layout>(3 * MAX_BANDS + 4 + 4 * lines));
}

/** Begins a layout whose `lines` reach to half the sample rate. Its bands are added next, and then it is prepared. */
export function startLayout(layout: Layout, settings: Settings, lines: i32): void {
  memory.fill(changetype<usize>(layout), 0, layoutBytes(lines));
  layout.settings = settings;
  layout.lines = lines;
  layout.ratios = trailing(layout);
  layout.references = layout.ratios.from(MAX_BANDS);
  layout.upward = layout.references.from(MAX_BANDS);
  layout.downward = layout.upward.from(lines);
  layout.norms = layout.downward.from(lines);
  layout.floors = layout.norms.from(lines);
  layout.starts = changetype<Ints>(layout.floors.from(lines));
}

export function addBand(layout: Layout, width: i32): void {
  layout.starts[layout.bands + 1] = layout.starts[layout.bands] + width;
  layout.bands++;
}

function prepareSpreading(layout: Layout, lineHz: f64): void {
  const settings = layout.settings;
  let fromBelow: f32 = 0;
  for (let line = 0; line < layout.lines; line++) {
    const erbs = lineHz / (24.7 * erbGrowth((line + 0.5) * lineHz));
    layout.upward[line] = f32(fromDb(-settings.upwardDbPerErb * erbs));
    layout.downward[line] = f32(fromDb(-settings.downwardDbPerErb * erbs));
    fromBelow = fromBelow * layout.upward[line] + 1;
    layout.norms[line] = fromBelow;
  }
  let fromAbove: f32 = 0;
  for (let line = layout.lines - 1; line >= 0; line--) {
    fromAbove = fromAbove * layout.downward[line] + 1;
    layout.norms[line] = 1 / (layout.norms[line] + fromAbove);
  }
}

/** `sineEnergy` is the sum of the squared lines that a sine at full scale gives in one window, on average. */
export function prepareLayout(layout: Layout, sampleRate: i32, sineEnergy: f32): void {
  const settings = layout.settings;
  const lineHz = f64(sampleRate) / f64(2 * layout.lines);
  prepareSpreading(layout, lineHz);
  for (let band = 0; band < layout.bands; band++) {
    const middleHz = 0.5 * lineHz * (layout.starts[band] + layout.starts[band + 1]);
    const widening = exp2(settings.widthPower * log2(erbGrowth(middleHz) / erbGrowth(1000)));
    const ratio = widening * fromDb(offsetDb(settings, middleHz) - settings.ratioDb);
    const reference = (sineEnergy * fromDb(settings.loudnessDb) * lineHz) / (24.7 * erbGrowth(middleHz));
    layout.ratios[band] = f32(ratio);
    layout.references[band] = f32(reference);
    for (let line = layout.starts[band]; line < layout.starts[band + 1]; line++) {
      const hz = (line + 0.5) * lineHz;
      const quietDb = settings.quietDb + settings.quietShape * terhardtDb(hz);
      const quiet = (sineEnergy * fromDb(quietDb) * lineHz) / (24.7 * erbGrowth(hz));
      layout.floors[line] = f32(reference * exp2(log2(quiet / (ratio * reference)) / settings.loudnessPower));
    }
  }
}
