// Finds the gains that keep the decorrelator from smearing transients (ISO/IEC 14496-3, 8.6.4.5.3).

import {
  add,
  highHalves,
  larger,
  lowHalves,
  mul,
  mulAdd,
  smaller,
  splat,
  sub,
  zipHigh,
  zipLow,
} from '../../../dsp/simd';
import { gather } from '../../../dsp/vector';
import { Floats } from '../../../memory/views';
import { MAX_SLOTS, Subbands } from '../sbr/matrix';
import { squareOf } from '../sbr/prediction';
import { BAND_ROOM } from './state';

const PEAK_DECAY: f32 = 0.7659283;
const SMOOTHING: f32 = 0.25;
const TRANSIENT_IMPACT: f32 = 1.5;
/** Each band's energy is at least this, far below hearing, so that silence makes no subnormal numbers. */
const LEAST_ENERGY: f32 = 1e-20;

/** A row of slots for each stereo band. */
const energies = changetype<Floats>(memory.data(BAND_ROOM * MAX_SLOTS * 4, 16));
/** A row of `BAND_ROOM` stereo bands for each slot. */
export const transientGains = changetype<Floats>(memory.data(MAX_SLOTS * BAND_ROOM * 4, 16));

export function clearEnergies(): void {
  energies.clear(BAND_ROOM * MAX_SLOTS);
}

function addTo(row: Floats, slot: i32, values: v128): void {
  row.setVec(slot, add(row.vec(slot), values));
}

/** Adds the energies of a column to those of its stereo bands. Four slots at a time are transposed for that. */
export function addEnergies(x: Subbands, slots: i32, bands: v128): void {
  const first = energies.from(MAX_SLOTS * i32x4.extract_lane(bands, 0));
  const second = energies.from(MAX_SLOTS * i32x4.extract_lane(bands, 1));
  const third = energies.from(MAX_SLOTS * i32x4.extract_lane(bands, 2));
  const fourth = energies.from(MAX_SLOTS * i32x4.extract_lane(bands, 3));
  for (let slot = 0; slot < slots; slot += 4, x = x.later(4)) {
    const a = squareOf(x.re, x.im);
    const b = squareOf(x.later(1).re, x.later(1).im);
    const c = squareOf(x.later(2).re, x.later(2).im);
    const d = squareOf(x.later(3).re, x.later(3).im);
    addTo(first, slot, lowHalves(zipLow(a, b), zipLow(c, d)));
    addTo(second, slot, highHalves(zipLow(a, b), zipLow(c, d)));
    addTo(third, slot, lowHalves(zipHigh(a, b), zipHigh(c, d)));
    addTo(fourth, slot, highHalves(zipHigh(a, b), zipHigh(c, d)));
  }
}

/** Sets `transientGains` from the energies that were added. `past` has three vectors for every four bands. */
export function findTransients(past: Floats, slots: i32, bandCount: i32): void {
  const rows = i32x4(0, MAX_SLOTS, 2 * MAX_SLOTS, 3 * MAX_SLOTS);
  const least = splat(LEAST_ENERGY);
  const decay = splat(PEAK_DECAY);
  const smoothing = splat(SMOOTHING);
  const impact = splat(TRANSIENT_IMPACT);
  const one = splat(1);
  for (let band = 0; band < bandCount; band += 4, past = past.from(12)) {
    let peak = past.vec(0);
    let mean = past.vec(4);
    let excess = larger(past.vec(8), least);
    for (let slot = 0; slot < slots; slot++) {
      const energy = add(gather(energies.from(band * MAX_SLOTS + slot), rows), least);
      peak = larger(mul(peak, decay), energy);
      mean = mulAdd(mean, smoothing, sub(energy, mean));
      excess = mulAdd(excess, smoothing, sub(sub(peak, energy), excess));
      transientGains.setVec(slot * BAND_ROOM + band, smaller(one, f32x4.div(mean, mul(impact, excess))));
    }
    past.setVec(0, peak);
    past.setVec(4, mean);
    past.setVec(8, excess);
  }
}
