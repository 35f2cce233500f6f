// Stands in for a lost frame: the last good spectrum with random signs, fading from the fourth loss on.

import { flipSigns, mul, splat } from '../dsp/simd';
import { Floats } from '../memory/views';

// Only the low 16 bits of the generator count, so four of its steps are one 16-bit multiplication.
const M1 = 12821;
const M2 = (M1 * M1) & 0xffff;
const M3 = (M2 * M1) & 0xffff;
const M4 = (M3 * M1) & 0xffff;
const I1 = 16831;
const I2 = (I1 * M1 + I1) & 0xffff;
const I3 = (I2 * M1 + I1) & 0xffff;
const I4 = (I3 * M1 + I1) & 0xffff;

@unmanaged
export class Concealer {
  private seed: i32;
  private losses: i32;
  private level: f32;

  start(): void {
    this.seed = 24607;
    this.recover();
  }

  /** Notes a good frame. */
  @inline
  recover(): void {
    this.losses = 0;
    this.level = 1;
  }

  conceal(lastSpectrum: Floats, lines: i32, spectrum: Floats): void {
    this.losses = min(this.losses + 1, 8);
    if (this.losses >= 4) this.level *= this.losses < 8 ? 0.9 : 0.85;
    // End the fade before it reaches denormals.
    if (this.level < 1e-12) this.level = 0;

    const level = splat(this.level);
    let seed = this.seed;
    for (let i = 0; i < lines; i += 4, seed = seed * M4 + I4) {
      const seeds = i16x8.add(i16x8.mul(i32x4.splat(seed), i32x4(M1, M2, M3, M4)), i32x4(I1, I2, I3, I4));
      spectrum.setVec(i, flipSigns(mul(level, lastSpectrum.vec(i)), i32x4.shl(seeds, 16)));
    }
    this.seed = seed;
  }
}
