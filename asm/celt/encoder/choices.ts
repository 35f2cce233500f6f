// What the encoder measures to choose a frame's tools.

import { dot } from '../../dsp/correlation';
import { larger } from '../../dsp/simd';
import { indexOfLargest, peakOf } from '../../dsp/vector';
import { Bytes, Floats } from '../../memory/views';
import { levels } from '../energy';
import { AREA_BYTES, areaAt, channelOf, frame, IN_TIME, SHORT_BLOCKS, shapes } from '../frame';
import { BAND_SLOTS } from '../layout';
import { changes } from '../resolution';

const sizes = areaAt(memory.data(AREA_BYTES / 2 + 64, 16));
const sums = changetype<Floats>(memory.data(4 * 8, 16));
const origins = changetype<Bytes>(memory.data(BAND_SLOTS));

/**
 * Sets short blocks if the input rises fourfold above `lastPeak` and all before it, and the gain in time if the rise
 * is far steeper. Returns the next frame's `lastPeak`.
 */
export function findAttack(input: Floats, lastPeak: f32): f32 {
  const other = channelOf(input, frame.channels - 1);
  for (let n = 0; n < frame.span; n += 4)
    sizes.setVec(n, larger(f32x4.abs(input.vec(n)), f32x4.abs(other.vec(n))));
  const peak = peakOf(sizes, frame.span);
  if (lastPeak < peak * 0.2) {
    let loud = 0;
    while (sizes[loud] < peak * 0.2) loud++;
    const attack = min(loud - 1, frame.span - 9);
    const rise: f32 = attack < 32 ? 0 : peak / (max(lastPeak, peakOf(sizes, attack - 16)) + 1);
    if (rise > 4) frame.flags |= SHORT_BLOCKS;
    if (rise > 45) {
      frame.attenuation = IN_TIME;
      frame.attack = attack;
    }
  }
  return peakOf(sizes, frame.size);
}

/** Sets the attenuation of the blocks after the steepest rise between two. */
export function findLoudBlocks(): void {
  const blocks = 1 << frame.shift;
  for (let block = 0; block < blocks; block++) sums[block] = 1;
  for (let channel = 0; channel < frame.channels; channel++) {
    const x = channelOf(shapes, channel);
    for (let k = frame.edge(frame.mode.bands) - 1; k >= 0; k--) sums[k & (blocks - 1)] += abs(x[k]);
  }
  for (let block = 0; block < blocks - 1; block++) {
    const octaves = i32(sums[block + 1] > sums[block] * 8) + i32(sums[block + 1] > sums[block] * 2);
    if (octaves === 0 || octaves < frame.attenuation) continue;
    frame.attenuation = octaves;
    frame.attack = block;
  }
}

/** How far the highest line of a wide band stands out from what is not near it, on average. */
export function tonality(): f32 {
  let sum: f32 = 0;
  let count = 0;
  for (let channel = 0; channel < frame.channels; channel++) {
    for (let band = 0; band < frame.mode.bands; band++) {
      const lines = frame.mode.widthOf(band) << frame.shift;
      if (lines < 8) continue;
      const x = channelOf(shapes, channel).from(frame.edge(band));
      for (let k = 0; k < lines; k += 4) sizes.setVec(k, f32x4.abs(x.vec(k)));
      const top = indexOfLargest(sizes, lines);
      const near = x.from(max(top - 2, 0));
      const around = dot(near, near, min(top + 3, lines) - max(top - 2, 0));
      sum += sizes[top] / sqrt<f32>(max<f32>(1 - around, 0.0004));
      count++;
    }
  }
  return sum / f32(max(count, 1));
}

/** Whether the first channel's levels are so far from the `known` ones that a loss would be heard for long. */
export function hasJumped(known: Floats): bool {
  let distance: f32 = 0;
  for (let band = 0; band < frame.mode.bands; band++)
    distance += (levels[band] - known[band]) * (levels[band] - known[band]);
  return distance > f32(frame.mode.bands) * 2;
}

/**
 * Fills `changes`: bands that have grown louder get more resolution in time. A Viterbi search weighs that against the
 * cost of switching, which is higher in a small packet. Returns the frame's choice.
 */
export function chooseChanges(known: Floats, bytes: i32): i32 {
  const bands = frame.mode.bands;
  const isShort = frame.has(SHORT_BLOCKS);
  const switching: f32 = bytes < 40 ? 5 : bytes < 60 ? 2 : bytes < 100 ? 1 : 0.5;
  const other = (frame.channels - 1) * BAND_SLOTS;
  let total: f32 = 0;
  let without: f32 = 0;
  let within = switching;
  for (let band = 0; band < bands; band++) {
    const growth = (levels[band] - known[band] + levels[band + other] - known[band + other]) * 0.5;
    total += growth;
    if (band === 0) continue;
    origins[band] = u8(i32(without >= within + switching) | (i32(without + switching >= within) << 1));
    const before = without;
    without = min(without, within + switching) + growth - (isShort ? f32(1) : f32(0.5));
    within = min(before + switching, within);
  }
  for (
    let band = bands - 1, state = i32(without >= within);
    band >= 0;
    state = (origins[band--] >> u8(state)) & 1
  )
    changes[band] = state;
  return i32(total > f32(isShort ? bands * 3 : bands));
}
