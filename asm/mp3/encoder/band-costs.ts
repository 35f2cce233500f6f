// What each gain would cost a band, in noise and in bits. Four gains are tried at once, one in each lane.

import { exp2, log2Lanes } from '../../dsp/math';
import { add, larger, mul, mulAdd, mulSub, splat, sub, zeros } from '../../dsp/simd';
import { copyVectors, peakOf } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import { Layout } from '../../psychoacoustics/layout';
import { LINES } from '../bands';
import { ESCAPE } from '../huffman-codes';
import { Band, Block, GAINS, UNIT_GAIN } from './block';
import {
  BITS_PER_DOUBLING,
  BITS_PER_LINE,
  BITS_PER_NONZERO,
  DEAD_ZONE,
  HOLE_DEPTH,
  ROUNDING,
} from './tuning';

const MAX_MAGNITUDE = ESCAPE + 8191;

/** For each gain, the factor that turns a powered magnitude into a quantized one. */
export const scales = changetype<Floats>(memory.data(4 * GAINS, 16));
const windowLines = changetype<Floats>(memory.data(4 * (LINES + 4), 16));

export function prepareScales(): void {
  for (let gain = 0; gain < GAINS; gain++) scales[gain] = f32(exp2((-3.0 / 16) * f64(gain - UNIT_GAIN)));
}

/** The noise that is as bad as a change of the band's energy. The ear goes by the level, so a hole is worst. */
function penaltyOf(band: Band, change: v128): v128 {
  // The estimate of the change may go a little beyond the energy itself.
  const ratio = mulAdd(splat(1), change, splat(1 / band.heardEnergy));
  const doublings = log2Lanes(larger(ratio, splat(HOLE_DEPTH / 2)));
  return mul(mul(doublings, doublings), splat(band.heardEnergy));
}

/** Brings the lines of a short block into the order of the stream. */
function interleaveBands(block: Block, layout: Layout): void {
  copyVectors(block.spectrum, LINES, windowLines);
  let target = block.spectrum;
  for (let band = 0; band < layout.bands; band++) {
    for (let window = 0; window < 3; window++) {
      copyVectors(windowLines.from(window * layout.lines + layout.starts[band]), layout.width(band), target);
      target = target.from(layout.width(band));
    }
  }
}

/** Sets the gains between which a band is worth trying. `peak` is its largest powered magnitude. */
function setGains(band: Band, roots: f32, peak: f32): void {
  // A step s leaves a noise of 4/27 * s^(3/2) * sqrt(|x|) in a large line x, and of s^2 / 12 in a small one.
  const noise: f32 = 1 / band.weight;
  const fine: f32 = (6.75 * noise * f32(band.width)) / max<f32>(roots, 1e-15);
  const logs = log2Lanes(
    f32x4(
      fine,
      12 * noise,
      max<f32>(peak, 1e-20) / f32(MAX_MAGNITUDE - 1),
      max<f32>(peak, 1e-20) / DEAD_ZONE,
    ),
  );
  band.fineGain = f32(UNIT_GAIN) + (8.0 / 3) * f32x4.extract_lane(logs, 0);
  band.coarseGain = f32(UNIT_GAIN) + 2 * f32x4.extract_lane(logs, 1);
  band.leastGain = max(UNIT_GAIN + i32(ceil<f32>((16.0 / 3) * f32x4.extract_lane(logs, 2))), 0);
  band.silentGain = max(UNIT_GAIN + i32(ceil<f32>((16.0 / 3) * f32x4.extract_lane(logs, 3))), 0);
}

/**
 * Sets up the bands of a block whose lines and masking are final. Each window has `kept` lines below the low-pass.
 * `partner` is the other block in mid/side stereo.
 */
export function prepareBands(block: Block, layout: Layout, kept: i32, partner: Block | null): void {
  if (block.isShort) interleaveBands(block, layout);
  for (let line = 0; line < LINES; line += 4) {
    const root = f32x4.sqrt(f32x4.abs(block.spectrum.vec(line)));
    const fourthRoot = f32x4.sqrt(root);
    block.fourthRoots.setVec(line, fourthRoot);
    block.powered.setVec(line, mul(root, fourthRoot));
  }
  block.bands = 0;
  for (let index = 0, start = 0; index < layout.bands; index++) {
    const width = layout.width(index);
    for (let window = 0; window < block.windows; window++, start += width) {
      const masking = block.masking(window);
      const band = block.band(block.bands++);
      band.start = start;
      band.width = max(min(width, kept - layout.starts[index]), 0);
      band.energy = masking.energies[index];
      const both = band.energy + (partner !== null ? partner.masking(window).energies[index] : 0);
      band.heardEnergy = both * (1 + HOLE_DEPTH) + f32(width) * layout.floors[layout.starts[index]];
      band.silentNoise = band.energy + f32x4.extract_lane(penaltyOf(band, splat(-band.energy)), 0);
      band.weight = f32(width) / masking.thresholds[index];
      band.measuredFrom = band.measuredTo = 0;
      if (band.width > 0) setGains(band, masking.roots[index], peakOf(block.powered.from(start), band.width));
      else band.silentGain = 0;
    }
  }
}

/**
 * Measures the gains from `gain` to `gain` + 3. The error of a line is taken from that of its powered magnitude, by the
 * slope of the power law. That is too much for a line that becomes 0, and is corrected from those lines' energy.
 */
function measureFour(block: Block, band: Band, gain: i32): void {
  const scale = scales.vec(gain);
  const deadZone = splat(DEAD_ZONE);
  const rounding = splat(ROUNDING);
  const one = splat(1);
  let errors = zeros();
  let losses = zeros();
  let dropped = zeros();
  let doublings = zeros();
  let zeroCount = zeros();
  const distance = i32(block.fourthRoots.address - block.powered.address) >> 2;
  let line = block.powered.from(band.start);
  for (const end = line.from(band.width); line !== end; line = line.from(1)) {
    const powered = line.splat(0);
    const fourthRoot = line.splat(distance);
    const exact = mul(powered, scale);
    const isZero = f32x4.lt(exact, deadZone);
    const value = v128.andnot(f32x4.floor(add(exact, rounding)), isZero);
    const error = mul(sub(exact, value), fourthRoot);
    const magnitude = mul(powered, fourthRoot);
    errors = mulAdd(errors, error, error);
    losses = mulAdd(losses, error, magnitude);
    dropped = add(dropped, v128.and(mul(magnitude, magnitude), isZero));
    // The bits of a float are close to its logarithm.
    doublings = i32x4.add(doublings, i32x4.shr_u(add(value, one), 9));
    zeroCount = i32x4.sub(zeroCount, isZero);
  }
  const slope = f32x4.div(splat(4.0 / 3), scale);
  const noise = mulSub(mul(mul(errors, slope), slope), dropped, splat(7.0 / 9));
  const loss = mulSub(mul(losses, slope), dropped, splat(1.0 / 3));
  const change = sub(noise, add(loss, loss));
  band.noises.setVec(gain, add(noise, penaltyOf(band, change)));

  const logs = f32x4.convert_i32x4_s(i32x4.sub(doublings, i32x4.splat(band.width * (127 << 14))));
  const nonzero = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(band.width), zeroCount));
  const bits = mulAdd(splat(BITS_PER_LINE * f32(band.width)), logs, splat(BITS_PER_DOUBLING / 16384));
  band.bits.setVec(gain, mulAdd(bits, nonzero, splat(BITS_PER_NONZERO)));
}

/** Makes sure that the gains from `from` up to `to` are measured. Both are multiples of 4. */
export function measureGains(block: Block, band: Band, from: i32, to: i32): void {
  if (band.measuredFrom === band.measuredTo) band.measuredFrom = band.measuredTo = from;
  for (; band.measuredFrom > from; band.measuredFrom -= 4) measureFour(block, band, band.measuredFrom - 4);
  for (; band.measuredTo < to; band.measuredTo += 4) measureFour(block, band, band.measuredTo);
}
