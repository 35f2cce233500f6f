// The predictor of a channel. It starts each packet with coefficients that are fitted to it, and then adapts them after
// every sample, as the decoder will.

import { oneBack, swapHalves, swapNeighbours, twoBack, zeros } from '../../dsp/simd';
import { writer } from '../../entropy/msb-writer';
import { autocorrelate, Doubles, MAX_LAGS } from '../../flac/encoder/autocorrelation';
import { MODEL_BYTES, Model } from '../../flac/encoder/model';
import { BLOCK_BYTES, fold } from '../../flac/encoder/samples';
import { Ints } from '../../memory/views';
import { writeResidual } from './residual';

/** The coefficients fill two vectors. Apple's encoder goes no higher either. */
const MAX_ORDER = 8;
/** The bits of a coefficient's fraction. A coefficient adapts in steps of its last bit. */
const SHIFT = 9;
/** A coefficient that starts within this stays within 16 bits for a whole packet. */
const MAX_COEFFICIENT = 28000;
/** The mean of the residual adapts at four quarters of the config's rate. */
const RATE_FACTOR = 4;

const FIELD_BYTES = 16;
export const CHANNEL_BYTES = FIELD_BYTES + 4 * MAX_ORDER + MODEL_BYTES + BLOCK_BYTES;

const lags = changetype<Doubles>(memory.data(8 * MAX_LAGS, 16));
const residual = changetype<Ints>(memory.data(BLOCK_BYTES, 16));

/** In each lane, the sum of that lane and those below it. */
function runningSums(x: v128): v128 {
  const pairs = i32x4.add(x, oneBack(zeros(), x));
  return i32x4.add(pairs, twoBack(zeros(), pairs));
}

function signsOf(x: v128): v128 {
  return i32x4.min_s(i32x4.max_s(x, i32x4.splat(-1)), i32x4.splat(1));
}

@unmanaged
export class Channel {
  order: i32;

  /** The last is that of the newest sample, and those beyond the order are 0. */
  @inline
  get coefficients(): Ints {
    return changetype<Ints>(changetype<usize>(this) + FIELD_BYTES);
  }

  @inline
  get model(): Model {
    return changetype<Model>(this.coefficients.from(MAX_ORDER));
  }

  /** The prediction of a low order reads a few integers before these, and gives them no weight. */
  @inline
  get samples(): Ints {
    return changetype<Ints>(changetype<usize>(this.model) + MODEL_BYTES);
  }

  /**
   * Fits the coefficients, and returns an estimate to compare with other channels'. ALAC predicts distances from an
   * earlier sample, which comes to the same as predicting each difference of neighbours from the differences before it.
   */
  analyze(size: i32): f64 {
    const samples = this.samples;
    const model = this.model;
    for (let i = 0; i < size; i += 4) residual.setVec(i, i32x4.sub(samples.vec(i + 1), samples.vec(i)));
    autocorrelate(residual, size - 1, 0.25 * f32(size), MAX_ORDER, lags);
    model.fit(lags, min(MAX_ORDER, size - 2), size, 16);
    // The order 0 would mean no prediction at all, and not even differences.
    this.order = max(model.order, 1);
    for (let k = 0, previous = -1 << SHIFT; k < MAX_ORDER; k++) {
      const tap = k < model.order ? i32(nearest(model.coefficients[k] * f64(1 << SHIFT))) : 0;
      const coefficient = min(max(tap - previous, -MAX_COEFFICIENT), MAX_COEFFICIENT);
      this.coefficients[MAX_ORDER - 1 - k] = k < this.order ? coefficient : 0;
      previous = tap;
    }
    return model.bits;
  }

  writeHeader(): void {
    writer.write((SHIFT << 8) | (RATE_FACTOR << 5) | this.order, 16);
    for (let k = 0; k < this.order; k++) writer.write(this.coefficients[MAX_ORDER - 1 - k], 16);
  }

  /** The residual wraps around at `bits`. Returns false if it cannot be written. */
  writeSamples(size: i32, bits: i32): bool {
    const samples = this.samples;
    const unused = 32 - bits;
    for (let i = 0; i <= this.order; i++) residual[i] = samples[i] - (i > 0 ? samples[i - 1] : 0);
    this.predict(size, unused);
    for (let i = 0; i < size; i += 4)
      residual.setVec(i, fold(i32x4.shr_s(i32x4.shl(residual.vec(i), unused), unused)));
    return writeResidual(residual, size, bits);
  }

  /**
   * After each sample, the coefficients move by 1, the oldest first, until that would have made up for the error. What
   * each move makes up for does not depend on the others, so running sums tell at once which of them happen.
   */
  predict(size: i32, unused: i32): void {
    const samples = this.samples;
    const order = this.order;
    const olderWeights = i32x4.max_s(i32x4.add(i32x4.splat(order), i32x4(-7, -6, -5, -4)), zeros());
    const newerWeights = i32x4.max_s(i32x4.add(i32x4.splat(order), i32x4(-3, -2, -1, 0)), zeros());
    const olderUsed = i32x4.gt_s(olderWeights, zeros());
    const newerUsed = i32x4.gt_s(newerWeights, zeros());
    let older = this.coefficients.vec(0);
    let newer = this.coefficients.vec(4);
    for (let i = order + 1; i < size; i++) {
      const base = samples.splat(i - order - 1);
      const far = v128.and(i32x4.sub(samples.vec(i - 8), base), olderUsed);
      const near = v128.and(i32x4.sub(samples.vec(i - 4), base), newerUsed);
      let sum = i32x4.add(i32x4.mul(older, far), i32x4.mul(newer, near));
      sum = i32x4.add(sum, swapHalves(sum));
      sum = i32x4.add(i32x4.add(sum, i32x4.splat(1 << (SHIFT - 1))), swapNeighbours(sum));
      let error = i32x4.sub(i32x4.sub(samples.splat(i), base), i32x4.shr_s(sum, SHIFT));
      error = i32x4.shr_s(i32x4.shl(error, unused), unused);
      v128.store32_lane(residual.from(i).address, error, 0);

      // The decoder shifts signed products, which rounds their magnitudes up for a negative error.
      const isNegative = i32x4.shr_s(error, 31);
      const rounding = i32x4.shr_u(isNegative, 32 - SHIFT);
      const farGains = i32x4.mul(olderWeights, i32x4.shr_u(i32x4.add(i32x4.abs(far), rounding), SHIFT));
      const nearGains = i32x4.mul(newerWeights, i32x4.shr_u(i32x4.add(i32x4.abs(near), rounding), SHIFT));
      const farSums = runningSums(farGains);
      const magnitude = i32x4.abs(error);
      const rest = i32x4.sub(magnitude, v128.shuffle<i32>(farSums, farSums, 3, 3, 3, 3));
      const farMoves = i32x4.gt_s(i32x4.add(magnitude, farGains), farSums);
      const nearMoves = i32x4.gt_s(i32x4.add(rest, nearGains), runningSums(nearGains));
      older = i32x4.add(older, v128.and(farMoves, i32x4.sub(v128.xor(signsOf(far), isNegative), isNegative)));
      newer = i32x4.add(
        newer,
        v128.and(nearMoves, i32x4.sub(v128.xor(signsOf(near), isNegative), isNegative)),
      );
    }
  }
}
