// Finds the smallest coding of one channel of a frame, and writes it (RFC 9639, section 9.2).

import { largestInt, smallestIntLane, swapHalves, swapNeighbours } from '../../dsp/simd';
import { writer } from '../../entropy/msb-writer';
import { Bytes, Ints } from '../../memory/views';
import { autocorrelate, Doubles, MAX_LAGS } from './autocorrelation';
import { Effort } from './effort';
import { MAX_ORDER, MODEL_BYTES, Model } from './model';
import { bestFixedOrder, PREDICTOR_BYTES, Predictor, wantedShift } from './predictor';
import { RICE_BYTES, RiceCode } from './rice';
import { BLOCK_BYTES } from './samples';

const enum Type {
  Constant = 0,
  Verbatim = 1,
  /** The order is added to this. */
  Fixed = 8,
  /** The order less 1 is added to this. */
  Linear = 32,
}

const MAX_PRECISION = 15;
/** The bits that a coefficient is expected to take. */
const USUAL_PRECISION = 10;
/** A coefficient's fraction may lack so many of the bits that it should have before that does much harm. */
const MAX_SHORTFALL = 6;
const FIELD_BYTES = 64;
const CANDIDATE_BYTES = PREDICTOR_BYTES + RICE_BYTES + BLOCK_BYTES;
const LAG_BYTES = 8 * (MAX_LAGS + 1);
export const SUBFRAME_BYTES = FIELD_BYTES + LAG_BYTES + MODEL_BYTES + BLOCK_BYTES + 2 * CANDIDATE_BYTES;

const wholeLags = changetype<Doubles>(memory.data(LAG_BYTES, 16));

/** One way to predict the samples, and what it leaves. */
@unmanaged
class Candidate {
  @inline
  get predictor(): Predictor {
    return changetype<Predictor>(this);
  }

  @inline
  get code(): RiceCode {
    return changetype<RiceCode>(changetype<usize>(this) + PREDICTOR_BYTES);
  }

  @inline
  get residual(): Ints {
    return changetype<Ints>(changetype<usize>(this) + PREDICTOR_BYTES + RICE_BYTES);
  }
}

@unmanaged
export class Subframe {
  effort: Effort;
  size: i32;
  /** The low bits that are 0 in all samples, and the bits that are left without them. */
  wasted: i32;
  sampleBits: i32;
  peak: i32;
  /** The best coding so far, and its bits. */
  type: Type;
  bits: i32;
  best: Candidate;
  spare: Candidate;
  /** Whether `tryUsual` has run. */
  isTried: bool;

  /** The autocorrelation that the model is fitted to. */
  @inline
  get lags(): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + FIELD_BYTES);
  }

  @inline
  get model(): Model {
    return changetype<Model>(this.lags.address + LAG_BYTES);
  }

  @inline
  get samples(): Ints {
    return changetype<Ints>(changetype<usize>(this.model) + MODEL_BYTES);
  }

  /** Starts on the integers of `bits` that are in `samples`, and returns an estimate to compare with other channels'. */
  start(size: i32, bits: i32, effort: Effort): f64 {
    const candidates = changetype<Bytes>(this.samples).from(BLOCK_BYTES);
    this.best = changetype<Candidate>(candidates);
    this.spare = changetype<Candidate>(candidates.from(CANDIDATE_BYTES));
    this.effort = effort;
    this.size = size;
    this.isTried = false;
    this.inspect(bits);
    if (this.type === Type.Constant) return 0;
    autocorrelate(this.samples, size, 0.25 * f32(size), effort.maxOrder, this.lags);
    this.fitModel(effort.maxOrder);
    return this.model.bits;
  }

  /** Finds the peak, takes out the wasted bits, and starts with a coding that needs no prediction. */
  inspect(bits: i32): void {
    const samples = this.samples;
    const size = this.size;
    let all = samples.splat(0);
    let lowest = all;
    let highest = all;
    samples.setVec(size, all);
    for (let i = 0; i < size; i += 4) {
      all = v128.or(all, samples.vec(i));
      lowest = i32x4.min_s(lowest, samples.vec(i));
      highest = i32x4.max_s(highest, samples.vec(i));
    }
    all = v128.or(all, swapHalves(all));
    const low = i32x4.extract_lane(smallestIntLane(lowest), 0);
    const high = largestInt(highest);
    const wasted = low === high ? 0 : ctz(i32x4.extract_lane(v128.or(all, swapNeighbours(all)), 0));
    if (wasted > 0) for (let i = 0; i < size; i += 4) samples.setVec(i, i32x4.shr_s(samples.vec(i), wasted));
    this.wasted = wasted;
    this.sampleBits = bits - wasted;
    this.peak = max(high, -low) >> wasted;
    this.type = low === high ? Type.Constant : Type.Verbatim;
    this.bits = low === high ? bits : size * this.sampleBits;
  }

  fitModel(maxOrder: i32): void {
    this.model.fit(
      this.lags,
      min(maxOrder, this.size - 1),
      this.size,
      USUAL_PRECISION + (this.sampleBits >> 1),
    );
  }

  /** Keeps the predictor of the spare candidate if it is the best so far. */
  trySpare(): void {
    const candidate = this.spare;
    const predictor = candidate.predictor;
    const order = predictor.order;
    const isFixed = predictor.precision === 0;
    predictor.findResidual(this.samples, this.size, this.peak, candidate.residual);
    const bits =
      order * (this.sampleBits + predictor.precision) +
      (isFixed ? 0 : 9) +
      candidate.code.choose(candidate.residual, this.size, order, this.effort.maxPartitionOrder);
    if (bits >= this.bits) return;
    this.bits = bits;
    this.type = isFixed ? Type.Fixed + order : Type.Linear + order - 1;
    this.spare = this.best;
    this.best = candidate;
  }

  tryModel(): void {
    const order = this.model.order;
    if (order === 0) return;
    // Simple decoders of 16 bits sum in 32, so their predictors are kept within that (RFC 9639, appendix A.3).
    const room = this.sampleBits <= 17 ? 32 - this.sampleBits - (31 - clz(order)) : MAX_PRECISION;
    if (this.spare.predictor.quantize(this.model, this.size, min(room, MAX_PRECISION))) this.trySpare();
  }

  /** Tries the best fixed predictor and the model of the whole block, and returns the bits of the best coding. */
  tryUsual(): i32 {
    if (this.type !== Type.Constant && !this.isTried) {
      this.tryModel();
      // Where the format's coefficients are too coarse for the model, one of a lower order may suffer less from that.
      if (
        this.type >= Type.Linear &&
        this.best.predictor.shift + MAX_SHORTFALL < wantedShift(this.model, this.size)
      ) {
        this.fitModel(this.model.order - 1);
        this.tryModel();
      }
      this.spare.predictor.setFixed(bestFixedOrder(this.samples, this.size));
      this.trySpare();
    }
    this.isTried = true;
    return this.bits;
  }

  /** Where the sound changes within a block, a predictor that is fitted to a part may serve the whole better. */
  tryParts(): void {
    const size = this.size;
    const maxOrder = i32(this.effort.maxOrder);
    const lags = this.lags;
    const ramp = f32(size) / f32(4 * this.effort.maxParts);
    autocorrelate(this.samples, size, ramp, maxOrder, wholeLags);
    lags.copy(wholeLags, MAX_LAGS);
    this.fitModel(maxOrder);
    this.tryModel();
    for (let parts = 2; parts <= i32(this.effort.maxParts); parts++) {
      const length = size / parts;
      for (let part = 0; part < parts; part++) {
        autocorrelate(this.samples.from(part * length), length, ramp, maxOrder, lags);
        this.fitModel(maxOrder);
        this.tryModel();
        if (parts === 2) continue;
        // What is left of the whole block's autocorrelation stands for the block without this part.
        for (let lag = 0; lag <= maxOrder; lag++) lags[lag] = wholeLags[lag] - lags[lag];
        this.fitModel(maxOrder);
        this.tryModel();
      }
    }
  }

  /** Finishes the search, and writes the result. */
  write(): void {
    this.tryUsual();
    if (this.type !== Type.Constant && this.effort.maxParts > 1 && this.size > 8 * MAX_ORDER) this.tryParts();
    const type = this.type;
    const predictor = this.best.predictor;
    writer.write(2 * type + i32(this.wasted > 0), 8);
    writer.write(1, this.wasted);
    const plain = type === Type.Constant ? 1 : type === Type.Verbatim ? this.size : predictor.order;
    for (let i = 0; i < plain; i++) writer.write(this.samples[i], this.sampleBits);
    if (type >= Type.Linear) {
      writer.write(((predictor.precision - 1) << 5) | predictor.shift, 9);
      for (let k = 0; k < plain; k++) writer.write(predictor.coefficients[k], predictor.precision);
    }
    if (type >= Type.Fixed) this.best.code.write(this.best.residual, this.size, plain);
  }
}
