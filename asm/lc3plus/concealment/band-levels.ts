// The phase ECU's eight bands: their levels before a loss, and how they fade during it.

import { dot } from '../../dsp/correlation';
import { exp2, log2 } from '../../dsp/math';
import { Mode } from '../../lc3/mode';
import { Floats, trailing, Words } from '../../memory/views';

/** In bins of 62.5 Hz. Each edge is a whole number of vectors. */
const BIN_EDGES = changetype<Words>(memory.data<u16>([0, 12, 20, 36, 68, 132, 196, 260, 324]));
/** In lines of the MDCT. */
const LINE_EDGES = changetype<Words>(memory.data<u16>([4, 14, 24, 44, 84, 164, 244, 324, 404]));
/** From the energy of a windowed signal to that of its bins, for each sample rate. */
const ENERGY_SCALES = changetype<Floats>(memory.data<f32>([1.9906, 4.0445, 6.098, 8.1533, 12.2603]));
/** How well the ear tells each band from the next. */
const SENSITIVITIES = changetype<Floats>(
  memory.data<f32>([0.45544, 0.93076, 0.97308, 0.99997, 0.90851, 0.77567, 0.5]),
);

export const BAND_LEVELS_FLOATS = 16;

export function bandOf(bin: i32): i32 {
  let band = 0;
  while (bin >= i32(BIN_EDGES[band + 1])) band++;
  return band;
}

/** The frames of a burst before its fade starts. */
export function heldFrames(isLong: bool): i32 {
  return isLong ? 5 : 2;
}

/** A band's part of `energy`, by its part of `spectrum`. */
function bandEnergy(mode: Mode, spectrum: Floats, band: i32, energy: f32): f32 {
  const total = dot(spectrum, spectrum, mode.lines);
  const lines = spectrum.from(LINE_EDGES[band]);
  const count = min(i32(LINE_EDGES[band + 1]), mode.lines) - i32(LINE_EDGES[band]);
  return total > 0 ? (dot(lines, lines, count) / total) * energy * ENERGY_SCALES[mode.rateIndex] : 0;
}

/** After its fields come `BAND_LEVELS_FLOATS` numbers. */
@unmanaged
export class BandLevels {
  private count: i32;
  /** Of this frame: the gain of all bands, and the share of noise that makes up for it. */
  private attenuation: f32;
  private noiseShare: f32;
  private fadeIn: f32;

  /** The mean magnitude of each band's bins. */
  @inline
  private get magnitudes(): Floats {
    return trailing(this);
  }

  /** Below 1 for a band that was dying away. */
  @inline
  private get trends(): Floats {
    return trailing(this).from(8);
  }

  /** From the spectra of the last two frames, and the energies of the signal's last two windows. */
  measure(mode: Mode, older: Floats, olderEnergy: f32, newer: Floats, newerEnergy: f32): void {
    this.count = 4 + mode.rateIndex;
    for (let band = 0; band < this.count; band++) {
      const before = bandEnergy(mode, older, band, olderEnergy);
      const after = bandEnergy(mode, newer, band, newerEnergy);
      this.magnitudes[band] = sqrt((before + after) / f32(2 << min(max(band, 1), 4)));
      this.trends[band] = before > 0 && after <= before * 0.1 ? sqrt(after / before) : 1;
    }
  }

  /** A long fade loses 0.3 dB in each of nine frames, and then 6 dB as a short one does. */
  advance(losses: i32, isLong: bool): void {
    const held = heldFrames(isLong);
    const fading = max(losses - held, 0);
    const gentle = isLong ? min(fading, 9) : 0;
    this.attenuation = fading - gentle > 15 ? 0 : f32(exp2(f64(gentle - fading) - 0.04982892 * gentle));
    if (losses === 1) this.noiseShare = 0.25;
    else if (losses > (isLong ? 15 : 4)) this.noiseShare = this.noiseShare > 1e-9 ? this.noiseShare / 2 : 0;
    this.fadeIn = losses > held ? 1 : f32(losses - 1) / f32(held);
  }

  gainOf(band: i32): f32 {
    return this.trends[band] * this.attenuation;
  }

  noiseOf(band: i32): f32 {
    const gain = this.gainOf(band);
    const weight: f32 = band >= 6 ? 0.1 : band >= 4 ? 0.5 : 1;
    return sqrt<f32>(1 - gain * gain) * this.noiseShare * weight * this.fadeIn * this.magnitudes[band];
  }

  /** Whether the levels fall away on both sides of `bin`, as they do around a lone tone. */
  fallAwayFrom(bin: i32): bool {
    const low = bandOf(bin);
    const high = min(bandOf(min(bin + 4, 323)), this.count - 1);
    let above: f32 = 0;
    let below: f32 = 0;
    for (let band = high + 1; band < this.count - 1; band++)
      above += SENSITIVITIES[band] * this.rise(band, band + 1);
    for (let band = low - 1; band > 0; band--) below += SENSITIVITIES[band - 1] * this.rise(band, band - 1);
    return above <= 4.5 && below <= 4.5 && above + below <= 6;
  }

  /** In dB, or 0 for a fall. */
  private rise(from: i32, to: i32): f32 {
    return f32(max<f64>(6.0206 * log2((this.magnitudes[to] + 1.1e-7) / (this.magnitudes[from] + 1.1e-7)), 0));
  }
}
