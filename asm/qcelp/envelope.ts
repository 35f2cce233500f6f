// The spectral envelope, as ten line spectral frequencies between 0 and 1, which is the Nyquist frequency.

import { add, mul, mulAdd, splat, sub } from '../dsp/simd';
import { Floats } from '../memory/views';
import { frame, ORDER, Rate } from './frame';
import { ENTRIES, FIRST_STEPS, SECOND_STEPS, STARTS } from './tables/lsp';

/** Room for the frequencies, in whole vectors. */
export const LSP_FLOATS = 12;
/** The share of its distance from the flat envelope that a frequency is predicted to keep. */
const RETENTION: f32 = 0.90625;
const LEAST_GAP: f32 = 0.02;
const EIGHTH_STEP: f32 = 0.02;

export const FLAT = changetype<Floats>(memory.data(4 * LSP_FLOATS, 16));
export const firstSteps = changetype<Floats>(memory.data(4 * ENTRIES, 16));
export const secondSteps = changetype<Floats>(memory.data(4 * ENTRIES, 16));

/** The frequencies of the frame that is being coded. */
export const lsp = changetype<Floats>(memory.data(4 * LSP_FLOATS, 16));

export function prepareEnvelope(): void {
  for (let i = 0; i < ORDER; i++) FLAT[i] = f32(i + 1) / f32(ORDER + 1);
  for (let i = 0; i < ENTRIES; i++) {
    firstSteps[i] = f32(FIRST_STEPS[i]) / 10000;
    secondSteps[i] = f32(SECOND_STEPS[i]) / 10000;
  }
}

/** Fills `lsp` from the entries that `frame` names. */
export function lookUpLsp(): void {
  let sum: f32 = 0;
  for (let pair = 0; pair < 5; pair++) {
    const entry = i32(STARTS[pair]) + frame.lsp[pair];
    sum += firstSteps[entry];
    lsp[2 * pair] = sum;
    sum += secondSteps[entry];
    lsp[2 * pair + 1] = sum;
  }
}

/** Whether no frequency is closer than `gap` to the one `span` places on. */
export function isSpread(span: i32, gap: f32): bool {
  for (let i = span; i < ORDER; i++) if (lsp[i] - lsp[i - span] < gap) return false;
  return true;
}

/** Whether `lsp` could be speech. If not, the packet is taken as damaged. */
export function isPlausible(rate: Rate): bool {
  const highest = lsp[ORDER - 1];
  if (rate === Rate.Quarter) return highest > 0.7 && highest < 0.97 && isSpread(3, 0.08);
  return highest > 0.66 && highest < 0.985 && isSpread(4, 0.0931);
}

/** Moves `source` the share `amount` of the way to `target`. */
export function blendLsp(source: Floats, target: Floats, amount: f32, result: Floats): void {
  for (let i = 0; i < ORDER; i += 4)
    result.setVec(i, mulAdd(mul(splat(1 - amount), source.vec(i)), splat(amount), target.vec(i)));
}

/** Keeps the frequencies in order and apart, which makes the filter stable. */
function separate(): void {
  let limit: f32 = 0;
  for (let i = 0; i < ORDER; i++) lsp[i] = limit = max(lsp[i], limit + LEAST_GAP);
  limit = 1;
  for (let i = ORDER - 1; i >= 0; i--) lsp[i] = limit = min(lsp[i], limit - LEAST_GAP);
}

/** What one frame's envelope leaves to the next. Two arrays of `LSP_FLOATS` follow the fields. */
@unmanaged
export class Envelope {
  /** The frames at the eighth rate in a row. */
  private quietRun: i32;

  @inline
  get previous(): Floats {
    return changetype<Floats>(this).from(4);
  }

  /** The distances from the flat envelope. */
  @inline
  get predicted(): Floats {
    return this.previous.from(LSP_FLOATS);
  }

  init(): void {
    this.previous.copy(FLAT, LSP_FLOATS);
  }

  /** Takes `lsp` as it was looked up. */
  accept(): void {
    for (let i = 0; i < ORDER; i += 4)
      this.predicted.setVec(i, mul(splat(RETENTION), sub(lsp.vec(i), FLAT.vec(i))));
    this.quietRun = 0;
  }

  /** Fills `lsp` at the eighth rate, where each frequency takes a step up or down. Lasting noise changes slowly. */
  step(): void {
    for (let i = 0; i < ORDER; i++) {
      const distance = this.predicted[i] + (frame.lsp[i] !== 0 ? EIGHTH_STEP : -EIGHTH_STEP);
      this.predicted[i] = RETENTION * distance;
      lsp[i] = distance + FLAT[i];
    }
    separate();
    blendLsp(lsp, this.previous, this.quietRun < 10 ? 0.125 : 0.9, lsp);
    this.quietRun = min(this.quietRun + 1, 10);
  }

  /** Fills `lsp` for a lost frame, after `losses` others, by drifting to the flat envelope. */
  conceal(losses: i32): void {
    const decay = splat(losses === 0 ? 1 : losses < 3 ? 0.9 : 0.7);
    for (let i = 0; i < ORDER; i += 4) {
      const distance = mul(decay, this.predicted.vec(i));
      // A long loss would end in slow denormals.
      this.predicted.setVec(i, v128.and(distance, f32x4.gt(f32x4.abs(distance), splat(1e-12))));
      lsp.setVec(i, add(mul(distance, splat(RETENTION)), FLAT.vec(i)));
    }
    separate();
    blendLsp(lsp, this.previous, 0.875, lsp);
  }

  endFrame(): void {
    this.previous.copy(lsp, LSP_FLOATS);
  }
}

export const ENVELOPE_FLOATS = 4 + 2 * LSP_FLOATS;
