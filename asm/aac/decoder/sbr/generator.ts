// Makes the high band from patches of the low band, whose tones are damped by inverse filtering
// (ISO/IEC 14496-3, 4.6.18.6).

import { add, firstLanes, mul, mulAdd, mulSub } from '../../../dsp/simd';
import { Floats } from '../../../memory/views';
import { BAND_VALUES, fillBands } from './band-values';
import { Bands } from './bands';
import { Channel, PREDICTION_ORDER } from './channel';
import { CORE_BANDS, matrix, ROW_BYTES, SLOTS_AHEAD, Subbands } from './matrix';
import { predict } from './prediction';

/** The chirp factor that each mode of inverse filtering aims at. */
const CHIRP_GOALS = changetype<Floats>(memory.data<f32>([0, 0.75, 0.9, 0.98]));

const filters = changetype<Subbands>(memory.data(2 * ROW_BYTES, 16));
const bandChirps = changetype<Floats>(memory.data(BAND_VALUES * 4, 16));

function updateChirps(channel: Channel, bands: Bands): void {
  const borders = bands.noise;
  for (let i = 0; i < borders.count; i++) {
    const mode = (channel.filterModes >> (2 * i)) & 3;
    const pastMode = (channel.pastFilterModes >> (2 * i)) & 3;
    const goal: f32 = mode + pastMode === 1 ? 0.6 : CHIRP_GOALS[mode];
    const past = channel.chirps[i];
    const inertia: f32 = goal < past ? 0.25 : 0.09375;
    const chirp: f32 = (1 - inertia) * goal + inertia * past;
    channel.chirps[i] = chirp < 0.015625 ? 0 : chirp;
    fillBands(bandChirps, borders[i], borders[i + 1], channel.chirps[i]);
  }
  // Like their chirp factors, the modes of bands that an earlier header had are kept.
  channel.pastFilterModes = (channel.pastFilterModes & (-1 << (2 * borders.count))) | channel.filterModes;
}

/** Filters the four bands from `source` into those from `target`. Of these, all but the first `width` become zero. */
export function copyFiltered(
  source: Subbands,
  target: Subbands,
  slots: i32,
  filter: Subbands,
  chirp: v128,
  width: i32,
): void {
  const lanes = firstLanes(width);
  const nearRe = mul(filter.re, chirp);
  const nearIm = mul(filter.im, chirp);
  const farRe = mul(mul(filter.later(1).re, chirp), chirp);
  const farIm = mul(mul(filter.later(1).im, chirp), chirp);
  let olderRe = source.later(-2).re;
  let olderIm = source.later(-2).im;
  let oldRe = source.later(-1).re;
  let oldIm = source.later(-1).im;
  for (; slots > 0; slots--, source = source.later(1), target = target.later(1)) {
    const pastRe = mulSub(mulAdd(mulSub(mul(olderRe, farRe), olderIm, farIm), oldRe, nearRe), oldIm, nearIm);
    const pastIm = mulAdd(mulAdd(mulAdd(mul(olderIm, farRe), olderRe, farIm), oldIm, nearRe), oldRe, nearIm);
    olderRe = oldRe;
    olderIm = oldIm;
    oldRe = source.re;
    oldIm = source.im;
    target.put(v128.and(add(pastRe, oldRe), lanes), v128.and(add(pastIm, oldIm), lanes));
  }
}

/** Fills the high band of `matrix` for the slots of the channel's envelopes. */
export function generateHighBand(channel: Channel, bands: Bands, slots: i32): void {
  const patches = bands.patches;
  let lowest = CORE_BANDS;
  let highest = 0;
  for (let i = 0; i < patches.count; i++) {
    lowest = min(lowest, i32(bands.sources[i]));
    highest = max(highest, i32(bands.sources[i]) + patches[i + 1] - patches[i]);
  }
  for (let k = lowest; k < highest; k += 4) {
    predict(
      matrix.later(-PREDICTION_ORDER).higher(k),
      PREDICTION_ORDER + slots + SLOTS_AHEAD,
      filters.higher(k),
    );
  }
  updateChirps(channel, bands);

  const rows = matrix.later(channel.grid.start);
  const length = channel.grid.end - channel.grid.start;
  for (let i = 0; i < patches.count; i++) {
    const end = patches[i + 1];
    for (let k = patches[i], source = i32(bands.sources[i]); k < end; k += 4, source += 4) {
      copyFiltered(
        rows.higher(source),
        rows.higher(k),
        length,
        filters.higher(source),
        bandChirps.vec(k),
        end - k,
      );
    }
  }
}
