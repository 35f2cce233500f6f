// What drives the filters: a stretch of a codebook, or noise.

import { correlate } from '../dsp/correlation';
import { scale } from '../dsp/vector';
import { Floats } from '../memory/views';
import { BLOCK, FRAME_SIZE, frame, Rate } from './frame';
import { Gains } from './gains';
import { FULL_RATE_CIRCLE, HALF_RATE_CIRCLE } from './tables/codebooks';
import { NOISE_BAND } from './tables/filters';

export const CIRCLE = 128;
/** The index of a vector with a negative gain is sent this much higher. */
export const SIGN_OFFSET = 89;
/** The white samples that the band-pass keeps. */
export const NOISE_HISTORY = 20;
const NOISE_SCALE: f32 = 0.6875 / 16384;
/** Noise has eight gains in a frame. */
export const NOISE_STEP = 20;

const UNROLLED = CIRCLE + BLOCK + 8;
const circles = changetype<Floats>(memory.data(2 * 4 * UNROLLED, 16));
const white = changetype<Floats>(memory.data(4 * (NOISE_HISTORY + FRAME_SIZE + 16), 16));
const levels = changetype<Floats>(memory.data(4 * 5, 16));

export function prepareCodebooks(): void {
  for (let i = 0; i < UNROLLED; i++) {
    circles[i] = f32(FULL_RATE_CIRCLE[i % CIRCLE]) / 100;
    circles[UNROLLED + i] = f32(HALF_RATE_CIRCLE[i % CIRCLE]) / 100;
  }
}

/** The vector of index i starts at place -i of the circle. */
export function circleOf(rate: Rate): Floats {
  return circles.from(rate === Rate.Half ? UNROLLED : 0);
}

export function subframeExcitation(gains: Gains, subframe: i32, count: i32, x: Floats): void {
  const gain = gains.decode(subframe);
  const negative = frame.signs[subframe] !== 0;
  const place = ((negative ? SIGN_OFFSET : 0) - i32(frame.indices[subframe])) & (CIRCLE - 1);
  scale(circleOf(frame.rate).from(place), negative ? -gain : gain, count, x);
}

export function nextSeed(seed: i32): i32 {
  return (521 * seed + 259) & 0xffff;
}

function whiteNoise(x: Floats): void {
  let seed = frame.seed;
  for (let n = 0; n < FRAME_SIZE; n++) {
    seed = nextSeed(seed);
    x[n] = f32(i16(seed)) * NOISE_SCALE;
  }
  frame.seed = seed;
}

/** The level goes halfway to the new gain. `frame.seed` moves on. */
export function eighthRateExcitation(gains: Gains, x: Floats): void {
  const start = gains.level;
  gains.level = 0.5 * (start + gains.take(gains.quietDb(frame.gains[0])));
  whiteNoise(x);
  for (let i = 0; i < 8; i++) {
    const part = x.from(NOISE_STEP * i);
    scale(part, (start * (7 - f32(i)) + gains.level * f32(i + 1)) / 8, NOISE_STEP, part);
  }
}

/** For each of the eight gains, where it lies among the five that were sent, in fifths. */
const PLACES = changetype<Floats>(memory.data<f32>([0, 2, 5, 9, 11, 15, 18, 20]));

/** `frame.seed` moves on. */
export function quarterRateExcitation(gains: Gains, history: Floats, x: Floats): void {
  for (let i = 0; i < 5; i++) levels[i] = gains.decode(i);
  white.copy(history, NOISE_HISTORY);
  whiteNoise(white.from(NOISE_HISTORY));
  history.copy(white.from(FRAME_SIZE), NOISE_HISTORY);
  correlate(NOISE_BAND, white, 24, x, FRAME_SIZE);
  for (let i = 0; i < 8; i++) {
    const below = min(i32(PLACES[i] / 5), 3);
    const share = PLACES[i] / 5 - f32(below);
    const part = x.from(NOISE_STEP * i);
    scale(part, (1 - share) * levels[below] + share * levels[below + 1], NOISE_STEP, part);
  }
}
