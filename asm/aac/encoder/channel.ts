// One channel: what it keeps from frame to frame, and its part of the frame that is being coded.

import { arena } from '../../memory/arena';
import { aligned, Floats, Row, rowBytes, Shorts } from '../../memory/views';
import { AttackDetector } from '../../psychoacoustics/attacks';
import { MAX_BANDS } from '../../psychoacoustics/layout';
import { Book } from '../codebooks';
import { MAX_LINES } from '../syntax';
import { SHORT_WINDOWS } from './mode';

/** The samples by which decoded audio lags the input. src/codecs/aac/encoder.ts mirrors this, and says why. */
export const DELAY = 2112;
/** Eight groups of up to 15 bands. A long window has fewer. */
export const MAX_CODED_BANDS = 120;

/** A scale factor band of one group of windows. */
@unmanaged
export class Band {
  /** The bits that one unit of squared error is worth, at a noise level of 0. */
  weight: f32;
  /** The sum of the squared lines, and that of the roots of their magnitudes. */
  energy: f32;
  roots: f32;
  /** The largest magnitude, to the power of 3/4. */
  peak: f32;
  /** The weighted error if noise stands in for the band, or infinity where it may not. */
  noiseError: f32;
  /** The energy of that noise in each window, in steps of 1.5 dB. */
  noiseEnergy: i32;
  /** The least cost that the search has found, in bits with the weighted error. */
  cost: f32;
  /** Until the sections are chosen, `Book.Escape` stands for any book of the spectrum. */
  book: Book;
  factor: i32;
}

const SAMPLE_FLOATS = DELAY + MAX_LINES;
const WEIGHT_FLOATS = SHORT_WINDOWS * MAX_BANDS;
const FLOATS = SAMPLE_FLOATS + MAX_BANDS + WEIGHT_FLOATS + 5 * MAX_LINES + MAX_LINES / 2;

@unmanaged
export class Channel {
  /** The window of the frame, and then the look-ahead. Full scale is 1. */
  samples: Floats;
  detector: AttackDetector;
  /** The thresholds of the window before. */
  thresholds: Floats;
  /** The lines of each window, one window after the other. */
  spectrum: Floats;
  /** For each window, `MAX_BANDS` weights as in `Band`. */
  weights: Floats;
  /** The lines in the order of the bitstream: by group, then by band, then by window. The next four are in that order too. */
  lines: Floats;
  /** The magnitudes to the power of 1/2 and of 3/4. */
  roots: Floats;
  powers: Floats;
  /** The squared lines times the weights of their bands and `DEMAND`. */
  demands: Floats;
  quantized: Shorts;
  bands: Row<Band>;
  /** A bit for each window in which the channel takes the TNS filter of its element. */
  tnsWindows: i32;

  static bytes(): i32 {
    const own = aligned(offsetof<Channel>()) + aligned(offsetof<AttackDetector>());
    return i32(own) + 4 * FLOATS + rowBytes<Band>(MAX_CODED_BANDS);
  }

  /** Takes its memory from the arena, which has to be cleared. */
  static create(): Channel {
    const channel = arena.take<Channel>(offsetof<Channel>());
    channel.detector = arena.take<AttackDetector>(offsetof<AttackDetector>());
    channel.samples = arena.take<Floats>(4 * FLOATS);
    channel.thresholds = channel.samples.from(SAMPLE_FLOATS);
    channel.weights = channel.thresholds.from(MAX_BANDS);
    channel.spectrum = channel.weights.from(WEIGHT_FLOATS);
    channel.lines = channel.spectrum.from(MAX_LINES);
    channel.roots = channel.lines.from(MAX_LINES);
    channel.powers = channel.roots.from(MAX_LINES);
    channel.demands = channel.powers.from(MAX_LINES);
    channel.quantized = changetype<Shorts>(channel.demands.from(MAX_LINES));
    channel.bands = arena.take<Row<Band>>(rowBytes<Band>(MAX_CODED_BANDS));
    return channel;
  }
}
