// Noise substitution: an old spectrum with random signs. As a burst goes on, its peaks fade faster than
// the rest, so that it turns into noise. Partial concealment does the same to the lines that it made up.

import { dot } from '../../dsp/correlation';
import { choose, flipSigns, mul, mulAdd, splat } from '../../dsp/simd';
import { putFirst } from '../../dsp/vector';
import { Mode, SPECTRUM_BYTES } from '../../lc3/mode';
import { Floats } from '../../memory/views';
import { Fade, lateAttenuation, perFrame } from './fading';
import { FIRST_SEED, fillWithNoise } from './random';

const noise = changetype<Floats>(memory.data(SPECTRUM_BYTES, 16));

/** Ends a fade before it reaches denormals. */
function faded(gain: f32, factor: f32): f32 {
  return gain > 1e-9 ? gain * factor : 0;
}

@unmanaged
export class Scrambler {
  private wholeSeed: i32;
  private partialSeed: i32;
  private floorGain: f32;
  private peakGain: f32;
  private attenuation: f32;

  start(): void {
    this.wholeSeed = FIRST_SEED;
    this.partialSeed = FIRST_SEED;
  }

  /** For each frame that is not whole. `frames` counts them from 1. */
  advance(mode: Mode, frames: i32, stability: f32, fade: Fade): void {
    if (frames === 1) this.floorGain = this.peakGain = this.attenuation = 1;
    if (fade !== Fade.Short) return;
    this.floorGain = faded(this.floorGain, perFrame(mode, stability * 0.2 + 0.8));
    this.peakGain = faded(this.peakGain, perFrame(mode, stability * 0.2 + 0.3));
  }

  /** `spectrum` is a copy of the last good one. */
  substitute(mode: Mode, losses: i32, fade: Fade, spectrum: Floats): void {
    const elapsed = losses * mode.eighths;
    spectrum[0] *= 0.2;
    spectrum[1] *= 0.5;
    this.wholeSeed = fillWithNoise(this.wholeSeed, noise, mode.lines);
    if (fade === Fade.Short) {
      if (elapsed > 16) this.attenuation *= elapsed > 48 ? 0 : lateAttenuation(mode);
      this.scramble(spectrum, mode.lines, this.attenuation, tonality(mode, losses, 1), 0);
    } else {
      if (elapsed >= 32) this.floorGain = faded(this.floorGain, elapsed < 64 ? 0.9 : 0.85);
      for (let i = 0; i < mode.lines; i += 4)
        spectrum.setVec(i, flipSigns(mul(splat(this.floorGain), spectrum.vec(i)), noise.vec(i)));
    }
  }

  /** The lines of a pitched signal keep their signs at first. */
  blur(mode: Mode, frames: i32, pitched: bool, lines: Floats, count: i32): void {
    this.partialSeed = fillWithNoise(this.partialSeed, noise, count);
    const kept = tonality(mode, frames, pitched ? 16 / mode.eighths : 1);
    this.scramble(lines, count, 1, kept, pitched ? -32768 * kept : 0);
  }

  /** A sign flips where `noise` is below `flipLimit`. */
  private scramble(lines: Floats, count: i32, gain: f32, tonality: f32, flipLimit: f32): void {
    const threshold = sqrt(((tonality * 8.8 + 1.2) * dot(lines, lines, count)) / f32(count));
    const floorGain = splat(this.floorGain * gain);
    const peakGain = splat(this.peakGain * gain);
    const knee = splat((this.floorGain - this.peakGain) * gain * threshold);
    for (let i = 0; i < count; i += 4) {
      const size = f32x4.abs(lines.vec(i));
      const damped = choose(
        f32x4.lt(size, splat(threshold)),
        mul(floorGain, size),
        mulAdd(knee, peakGain, size),
      );
      const signs = v128.xor(lines.vec(i), f32x4.lt(noise.vec(i), splat(flipLimit)));
      putFirst(lines.from(i), flipSigns(damped, signs), count - i);
    }
  }
}

/** Falls from 1, after `held` frames, to 0 at 60 ms. */
function tonality(mode: Mode, frames: i32, held: i32): f32 {
  const end = 48 / mode.eighths;
  return min<f32>(f32(max(end - frames, 0)) / f32(end - held), 1);
}
