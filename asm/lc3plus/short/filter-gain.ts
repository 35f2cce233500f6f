// In short frames the post-filter grows stronger while the pitch holds, and rides out a brief change.

import { dot } from '../../dsp/correlation';
import { FilterSetting, gainOfStrength, OFF } from '../../lc3/ltpf-synthesis';
import { Mode } from '../../lc3/mode';
import { Floats } from '../../memory/views';

/** After so many frames, a pitch counts as stable. */
const STABLE_FRAMES = 5;
/** The gain rises by this much, in twenty steps. */
const HEADROOM: f32 = 0.2;

function likeness(x: Floats, count: i32, lag: i32): f32 {
  const past = x.from(-(lag >> 2));
  const correlation = dot(x, past, count) / (sqrt(dot(x, x, count) * dot(past, past, count)) + 1e-5);
  return min<f32>(max<f32>(correlation, 0), 1);
}

function keep(last: FilterSetting, next: FilterSetting, gain: f32): void {
  next.active = last.active && next.strength !== OFF;
  next.lag = last.lag;
  next.gain = gain;
}

/** Changes `next`, and returns the new count of `steadyFrames`. `signal` is the unfiltered frame, after the past output. */
export function adaptSetting(
  mode: Mode,
  last: FilterSetting,
  next: FilterSetting,
  strength: i32,
  steadyFrames: i32,
  signal: Floats,
): i32 {
  const least: f32 = strength === OFF ? 0 : gainOfStrength(strength);
  const most: f32 = strength === OFF ? 0 : least + HEADROOM;
  const step = (most - least) / 20;
  const moved = next.lag !== last.lag;
  let stable = steadyFrames >= STABLE_FRAMES;
  if (!stable && moved && next.lag !== 0 && last.lag !== 0) {
    stable = likeness(signal, mode.frameSize, last.lag) - likeness(signal, mode.frameSize, next.lag) > 5e-4;
  }

  if (next.active && !moved) {
    next.gain = max(next.gain, last.gain);
    if (stable) next.gain = min(next.gain + step, most);
    return min(steadyFrames + 1, STABLE_FRAMES);
  }
  if (stable || (!next.active && last.active && !moved)) keep(last, next, last.gain);
  else if (next.active) next.gain = max(next.gain, last.gain - most / 20);
  else if (!last.active) return steadyFrames;
  else if (least > 0 && last.gain - step - least > -20.0 / 32768) keep(last, next, last.gain - step);
  else next.gain = 0;
  return 0;
}
