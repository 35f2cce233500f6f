// Partial concealment: where only the low lines of a frame arrived, the rest come from the frame before.

import { dot } from '../../dsp/correlation';
import { mul, splat } from '../../dsp/simd';
import { copyVectors, peakOf } from '../../dsp/vector';
import { scaleLines } from '../../lc3/dequantizer';
import { Frame } from '../../lc3/frame';
import { gainOf } from '../../lc3/gain';
import { magnitudes } from '../../lc3/lines';
import { Mode } from '../../lc3/mode';
import { Floats, sizeWith, trailing } from '../../memory/views';

/** A magnitude that keeps noise off a line, and does not count towards the noise's seed. */
const TAKEN = 0x8000;

function energyOf(x: Floats, count: i32): f32 {
  return dot(x, x, count);
}

/** The line after the highest peak that stands far above the mean, and not far below the peaks before it. */
function lastStrongPeak(spectrum: Floats, lines: i32): i32 {
  const threshold = (energyOf(spectrum, lines) * 24) / f32(lines);
  const atStart = energyOf(spectrum, 2) > threshold && abs(spectrum[0]) > peakOf(spectrum.from(1), 4);
  let strongest: f32 = atStart ? energyOf(spectrum, 2) : 0;
  let last = i32(atStart);
  for (let line = 0; line < lines - 6; line++) {
    const three = spectrum.from(line);
    const height = abs(three[1]);
    const energy = energyOf(three, 3);
    if (energy <= max(threshold, strongest * 0.3) || height < peakOf(three, 3)) continue;
    const before = line < 3 ? max(line - 1, 0) : 3;
    if (height < peakOf(three.from(-before), before) || height <= peakOf(three.from(3), 3)) continue;
    last = line + 2;
    strongest = max(strongest, energy);
  }
  return last;
}

/** It keeps the last frame's parameters, and then its lines in steps of its quantiser. */
@unmanaged
export class PartialConcealer {
  private bytes: i32;
  private gainIndex: i32;
  /** Of the last frame that was not redundant. The level is in sixteenths of a step. */
  private bandwidth: i32;
  private noiseLevel: f32;

  static bytes(mode: Mode): usize {
    return sizeWith<PartialConcealer>(mode.lines + 4);
  }

  remember(mode: Mode, frame: Frame, lines: Floats, isRedundant: bool): void {
    copyVectors(lines, mode.lines, trailing(this));
    this.bytes = frame.bytes;
    this.gainIndex = frame.gainIndex;
    if (isRedundant) return;
    this.bandwidth = frame.bandwidth;
    this.noiseLevel = 8 - f32(frame.noiseLevel);
  }

  /** Below 2 kHz, the `sound` lines have to hold what matters of a steady signal. `spectrum` is the last frame's. */
  isWorthwhile(mode: Mode, pitched: bool, spectrum: Floats, sound: i32, stability: f32): bool {
    if (sound >= 5 * mode.eighths) return true;
    if (stability < 0.5) return false;
    if (pitched) return sound >= max(lastStrongPeak(spectrum, mode.lines), mode.steps === 2 ? 4 : 8);
    return energyOf(trailing(this), sound) >= energyOf(trailing(this), mode.lines) * 0.3;
  }

  /** Completes `lines`, then scales them and fills in noise. `spectrum` is the last frame's. */
  complete(mode: Mode, frame: Frame, spectrum: Floats, sound: i32, isRedundant: bool, lines: Floats): void {
    const old = trailing(this);
    const missing = mode.lines - sound;
    const stepRatio = f32(
      gainOf(mode, this.bytes, this.gainIndex) / gainOf(mode, frame.bytes, frame.gainIndex),
    );
    const before = energyOf(old, sound);
    const growth: f32 = before > 0 ? sqrt(energyOf(lines, sound) / before) : 1;
    // The old lines keep their level, unless the low ones carry the signal and have fallen.
    const lowLed =
      energyOf(spectrum, sound) * f32(missing) > energyOf(spectrum.from(sound), missing) * f32(sound);
    const factor = splat(lowLed ? min(growth, stepRatio) : stepRatio);
    for (let i = sound; i < mode.lines; i += 4) {
      const x = mul(factor, old.vec(i));
      const audible = f32x4.ge(f32x4.abs(x), splat(0.625));
      lines.setVec(i, v128.and(audible, f32x4.pmax(f32x4.pmin(x, splat(8388608)), splat(-8388608))));
      magnitudes.setVec(i, v128.and(audible, i32x4.splat(TAKEN)));
    }
    this.remember(mode, frame, lines, isRedundant);

    // A redundant frame is narrower than the signal, so above it the noise goes on as it was.
    const bandwidth = frame.bandwidth;
    const widens = isRedundant && bandwidth !== this.bandwidth;
    if (widens) frame.bandwidth = this.bandwidth;
    frame.lines = mode.lines;
    scaleLines(mode, frame, lines);
    frame.bandwidth = bandwidth;
    if (!widens) return;
    this.noiseLevel = min<f32>(max<f32>(this.noiseLevel * growth, 1), 8);
    const correction = this.noiseLevel / (8 - f32(frame.noiseLevel));
    for (let i = sound; i < mode.lines; i++) if (old[i] === 0) lines[i] *= correction;
  }
}
