// Applies the gains to the high band, and adds noise and sinusoids (ISO/IEC 14496-3, 4.6.18.7.6).
//
// The phases of the noise and of the sinusoids are taken from the number of the slot in the stream. That gives what
// the standard's running indices give, and it still holds after a seek or a lost frame.

import { mul, mulAdd, splat } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BAND_VALUES, lanesOf } from './band-values';
import { MAX_HIGH_BANDS } from './borders';
import { Channel, SMOOTHED_SLOTS } from './channel';
import { findGains, gains, sineLevels } from './gains';
import { smoothsGains } from './header';
import { matrix } from './matrix';
import { Sbr } from './state';
import { NOISE, NOISE_LENGTH, NOISE_UNIT } from './tables/noise';

/** The weights of the past slots in a smoothed gain, from the oldest on, and then that of the current slot. */
const SMOOTHING = changetype<Floats>(
  memory.data<f32>([0.0318305, 0.11516383, 0.2181695, 0.30150283, 0.33333334]),
);

/** The table of noise goes on past its end, so that the bands of a slot never wrap round. */
const NOISE_FLOATS = NOISE_LENGTH + MAX_HIGH_BANDS;
const noiseRe = changetype<Floats>(memory.data(NOISE_FLOATS * 4, 16));
const noiseIm = changetype<Floats>(memory.data(NOISE_FLOATS * 4, 16));
const smoothed = changetype<Floats>(memory.data(2 * BAND_VALUES * 4, 16));

export function prepareNoise(): void {
  for (let i = 0; i < NOISE_FLOATS; i++) {
    const at = 2 * ((i + 1) & (NOISE_LENGTH - 1));
    noiseRe[i] = f32(NOISE[at]) / NOISE_UNIT;
    noiseIm[i] = f32(NOISE[at + 1]) / NOISE_UNIT;
  }
}

/** `levels` has the gains and then the noise levels. The bands in `withoutNoise` get no noise. */
function applyLevels(
  sbr: Sbr,
  channel: Channel,
  start: i32,
  end: i32,
  levels: Floats,
  withoutNoise: u64,
): void {
  const first = sbr.bands.start;
  const width = sbr.bands.end - first;
  const firstPhase = width * (sbr.frame * sbr.slots + start - channel.noiseOrigin);
  for (let m = 0; m < width; m += 4) {
    const k = first + m;
    const gain = levels.vec(k);
    const noise = v128.andnot(levels.vec(BAND_VALUES + k), lanesOf(withoutNoise, k));
    let x = matrix.later(start).higher(k);
    for (let left = end - start, phase = firstPhase; left > 0; left--, phase += width, x = x.later(1)) {
      const at = (phase & (NOISE_LENGTH - 1)) + m;
      x.put(mulAdd(mul(x.re, gain), noise, noiseRe.vec(at)), mulAdd(mul(x.im, gain), noise, noiseIm.vec(at)));
    }
  }
}

/** A sinusoid turns by a quarter in each slot, forwards in even bands and backwards in odd ones. */
function addSines(sbr: Sbr, channel: Channel, start: i32, end: i32, sines: u64): void {
  for (; sines !== 0; sines &= sines - 1) {
    const k = i32(ctz(sines));
    for (let slot = start; slot < end; slot++) {
      const quarters = (sbr.frame * sbr.slots + slot - channel.sineOrigin) * (1 - 2 * (k & 1));
      const x = matrix.later(slot).higher(k);
      const part = (quarters & 1) === 0 ? x.reals : x.imaginaries;
      part[0] += (quarters & 2) === 0 ? sineLevels[k] : -sineLevels[k];
    }
  }
}

function rememberGains(channel: Channel): void {
  channel.pastGains(channel.oldestGains++).copy(gains, 2 * BAND_VALUES);
}

function smoothGains(channel: Channel, start: i32, end: i32): void {
  for (let row = 0; row < 2 * BAND_VALUES; row += BAND_VALUES) {
    for (let k = row + start; k < row + end; k += 4) {
      let sum = mul(gains.vec(k), splat(SMOOTHING[SMOOTHED_SLOTS]));
      for (let i = 0; i < SMOOTHED_SLOTS; i++) {
        sum = mulAdd(sum, channel.pastGains(channel.oldestGains + i).vec(k), SMOOTHING.splat(i));
      }
      smoothed.setVec(k, sum);
    }
  }
}

/** Brings the high band in `matrix` to the envelopes of channel `index`. */
export function adjustHighBand(sbr: Sbr, index: i32): void {
  const channel = sbr.channel(index);
  const grid = channel.grid;
  let sines: u64 = 0;
  for (let envelope = 0; envelope < grid.count; envelope++) {
    const start = i32(grid.borders[envelope]);
    const end = i32(grid.borders[envelope + 1]);
    const isTransient = envelope === grid.transient || (envelope === 0 && channel.startsWithTransient);
    // A new sinusoid waits for the transient, if the frame has one.
    sines = envelope >= grid.transient ? channel.sines : channel.sines & channel.pastSines;
    findGains(sbr, index, envelope, sines, isTransient);
    if (!channel.continues) for (let i = 0; i < SMOOTHED_SLOTS; i++) rememberGains(channel);
    channel.continues = true;

    const smooths = smoothsGains(sbr.header) && !isTransient;
    const settled = min(start + SMOOTHED_SLOTS, end);
    for (let slot = start; slot < settled; slot++) {
      if (smooths) {
        smoothGains(channel, sbr.bands.start, sbr.bands.end);
        applyLevels(sbr, channel, slot, slot + 1, smoothed, sines);
      }
      rememberGains(channel);
    }
    applyLevels(sbr, channel, smooths ? settled : start, end, gains, isTransient ? u64.MAX_VALUE : sines);
    addSines(sbr, channel, start, end, sines);
  }
  channel.pastSines = sines;
  channel.startsWithTransient = grid.transient === grid.count;
}
