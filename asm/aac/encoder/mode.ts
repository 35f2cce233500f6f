// What follows from the sample rate.

import { arena } from '../../memory/arena';
import { aligned } from '../../memory/views';
import { addBand, Layout, layoutBytes, prepareLayout, startLayout } from '../../psychoacoustics/layout';
import { BANDS_BYTES, Bands } from '../bands';
import { MAX_LINES } from '../syntax';
import { settings } from './tuning';

/** A full-scale sample in the units of the spectrum. */
export const FULL_SCALE: f32 = 32768;
export const SHORT_WINDOWS = 8;
export const SHORT_LINES = MAX_LINES / SHORT_WINDOWS;

/** The bands of the long or of the short window, as the bitstream and as the psychoacoustic model know them. */
@unmanaged
export class Mode {
  bands: Bands;
  layout: Layout;
  lineHz: f32;

  static bytes(lines: i32): i32 {
    return i32(aligned(offsetof<Mode>()) + aligned(BANDS_BYTES)) + layoutBytes(lines);
  }

  /** Takes its memory from the arena. */
  static create(sampleRate: i32, lines: i32): Mode {
    const mode = arena.take<Mode>(offsetof<Mode>());
    const bands = arena.take<Bands>(BANDS_BYTES);
    const layout = arena.take<Layout>(layoutBytes(lines));
    bands.start(sampleRate, MAX_LINES, lines === SHORT_LINES);
    startLayout(layout, settings, lines);
    for (let band = 0; band < bands.count; band++)
      addBand(layout, 4 * (bands.starts[band + 1] - bands.starts[band]));
    const amplitude = FULL_SCALE * f32(lines);
    prepareLayout(layout, sampleRate, amplitude * amplitude);
    mode.bands = bands;
    mode.layout = layout;
    mode.lineHz = f32(sampleRate) / f32(lines * 2);
    return mode;
  }

  linesBelow(hz: f32): i32 {
    return min(i32(hz / this.lineHz + 0.5), this.bands.lines);
  }

  /** The number of bands that start below a line. */
  bandsBelow(line: i32): i32 {
    let count = 0;
    while (this.layout.starts[count] < line) count++;
    return count;
  }
}
