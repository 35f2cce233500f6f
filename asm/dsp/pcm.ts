// Conversion between stored samples, which are little-endian, and floats.

import { Floats, Shorts } from '../memory/views';
import { larger, mul, roundSmall, smaller, splat } from './simd';

/** The first four have the values of liblc3's `lc3_pcm_format`. bindings/pcm-format.ts mirrors this. */
export const enum PcmFormat {
  S16,
  /** 24 bits in the low bytes of 32. */
  S24,
  S24Packed,
  F32,
  U8,
  S32,
  F64,
}

export function sampleBytes(format: PcmFormat): i32 {
  return (0x8414342 >> (format << 2)) & 15;
}

function fullScaleOf(format: PcmFormat): f32 {
  if (format === PcmFormat.S16) return 32768;
  if (format === PcmFormat.S24 || format === PcmFormat.S24Packed) return 8388608;
  if (format === PcmFormat.U8) return 128;
  return format === PcmFormat.S32 ? 2147483648 : 1;
}

function loadSample(format: PcmFormat, at: usize): f32 {
  if (format === PcmFormat.S16) return f32(load<i16>(at));
  if (format === PcmFormat.F32) return load<f32>(at);
  if (format === PcmFormat.S24Packed) return f32(i32(load<u16>(at)) | (i32(load<i8>(at, 2)) << 16));
  if (format === PcmFormat.U8) return f32(i32(load<u8>(at)) - 128);
  return format === PcmFormat.F64 ? f32(load<f64>(at)) : f32(load<i32>(at));
}

function gather16(at: usize, step: usize): v128 {
  let x = v128.load32_zero(at);
  x = v128.load16_lane(at + step, x, 1);
  x = v128.load16_lane(at + 2 * step, x, 2);
  return i32x4.extend_low_i16x8_s(v128.load16_lane(at + 3 * step, x, 3));
}

function gather32(at: usize, step: usize): v128 {
  let x = v128.load32_zero(at);
  x = v128.load32_lane(at + step, x, 1);
  x = v128.load32_lane(at + 2 * step, x, 2);
  return v128.load32_lane(at + 3 * step, x, 3);
}

/** Reads `count` samples that lie `stride` samples apart, and scales full scale to `fullScale`. */
export function readPcm(
  format: PcmFormat,
  source: usize,
  stride: i32,
  count: i32,
  target: Floats,
  fullScale: f32,
): void {
  const step = usize(stride * sampleBytes(format));
  const scale = fullScale / fullScaleOf(format);
  const gain = splat(scale);
  const whole = count & ~3;
  let i = 0;
  if (format === PcmFormat.S16) {
    for (; i < whole; i += 4, source += 4 * step) {
      const x = stride === 1 ? v128.load16x4_s(source) : gather16(source, step);
      target.setVec(i, mul(gain, f32x4.convert_i32x4_s(x)));
    }
  } else if (format === PcmFormat.S24Packed) {
    for (; i < whole; i += 4, source += 4 * step) {
      const x = i32x4.shr_s(i32x4.shl(gather32(source, step), 8), 8);
      target.setVec(i, mul(gain, f32x4.convert_i32x4_s(x)));
    }
  } else if (sampleBytes(format) === 4) {
    for (; i < whole; i += 4, source += 4 * step) {
      const x = stride === 1 ? v128.load(source) : gather32(source, step);
      target.setVec(i, mul(gain, format === PcmFormat.F32 ? x : f32x4.convert_i32x4_s(x)));
    }
  }
  for (; i < count; i++, source += step) target[i] = scale * loadSample(format, source);
}

/** Rounds to the nearest integer from -limit to limit - 1. NaN gives 0. */
function toInteger(x: v128, limit: f32): v128 {
  // The conversion saturates, which also covers the limit of 2^31, where limit - 1 rounds up.
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(smaller(larger(x, splat(-limit)), splat(limit - 1))));
}

function storeSample(format: PcmFormat, at: usize, bits: i32): void {
  if (format === PcmFormat.S16) store<i16>(at, bits);
  else if (format === PcmFormat.U8) store<u8>(at, bits + 128);
  else if (format === PcmFormat.F64) store<f64>(at, f64(reinterpret<f32>(bits)));
  else if (format === PcmFormat.S24Packed) {
    store<u16>(at, bits);
    store<u8>(at, bits >> 16, 2);
  } else store<i32>(at, bits);
}

/**
 * Writes `count` samples `stride` samples apart, and leaves those between them alone. Integers are
 * rounded and clipped; floats are only scaled.
 */
export function writePcm(
  format: PcmFormat,
  source: Floats,
  fullScale: f32,
  count: i32,
  target: usize,
  stride: i32,
): void {
  const step = usize(stride * sampleBytes(format));
  const limit = fullScaleOf(format);
  const gain = splat(limit / fullScale);
  const whole = count & ~3;
  let i = 0;
  if (format === PcmFormat.S16) {
    for (; i < whole; i += 4, target += 4 * step) {
      const x = toShorts(mul(gain, source.vec(i)));
      if (stride === 1) v128.store64_lane(target, x, 0);
      else {
        v128.store16_lane(target, x, 0);
        v128.store16_lane(target + step, x, 1);
        v128.store16_lane(target + 2 * step, x, 2);
        v128.store16_lane(target + 3 * step, x, 3);
      }
    }
  } else if (sampleBytes(format) === 4) {
    for (; i < whole; i += 4, target += 4 * step) {
      let x = mul(gain, source.vec(i));
      if (format !== PcmFormat.F32) x = toInteger(x, limit);
      if (stride === 1) v128.store(target, x);
      else {
        v128.store32_lane(target, x, 0);
        v128.store32_lane(target + step, x, 1);
        v128.store32_lane(target + 2 * step, x, 2);
        v128.store32_lane(target + 3 * step, x, 3);
      }
    }
  }
  for (; i < count; i++, target += step) {
    const x = mul(gain, source.splat(i));
    storeSample(format, target, i32x4.extract_lane(limit === 1 ? x : toInteger(x, limit), 0));
  }
}

/** Four rounded and clipped 16-bit integers, in the low half. NaN gives 0. */
function toShorts(x: v128): v128 {
  const clipped = smaller(larger(v128.and(x, f32x4.eq(x, x)), splat(-32768)), splat(32768));
  const integers = roundSmall(clipped);
  return i16x8.narrow_i32x4_s(integers, integers);
}

/** Rounds samples that `clipPcm` has limited to 16 bits. `count` is rounded up to a multiple of 8. */
export function roundToShorts(source: Floats, count: i32, target: Shorts): void {
  for (let i = 0; i < count; i += 8) {
    target.setVec(i, i16x8.narrow_i32x4_s(roundSmall(source.vec(i)), roundSmall(source.vec(i + 4))));
  }
}

/**
 * Clips to ±`fullScale`. NaN becomes 0, and so does anything 300 dB below full scale, as its square
 * would be a slow denormal. `count` is a multiple of 4.
 */
export function clipPcm(source: Floats, count: i32, target: Floats, fullScale: f32): void {
  const high = splat(fullScale);
  const low = splat(-fullScale);
  const faintest = splat(fullScale * 1e-15);
  for (let i = 0; i < count; i += 4) {
    const x = source.vec(i);
    target.setVec(i, v128.and(smaller(larger(x, low), high), f32x4.gt(f32x4.abs(x), faintest)));
  }
}

/** Reverses the bytes of each of `count` samples, in place. */
export function swapBytes(samples: usize, count: i32, bytes: i32): void {
  for (; count > 0; count--, samples += bytes) {
    for (let low = samples, high = samples + bytes - 1; low < high; low++, high--) {
      const byte = load<u8>(low);
      store<u8>(low, load<u8>(high));
      store<u8>(high, byte);
    }
  }
}

/** Turns signed samples into unsigned ones or back, in place. */
export function flipSignBits(samples: usize, count: i32, bytes: i32): void {
  for (let top = samples + bytes - 1; count > 0; count--, top += bytes) store<u8>(top, load<u8>(top) ^ 128);
}
