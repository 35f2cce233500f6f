import { exp2, log2 } from '../../dsp/math';
import { Mode } from '../../lc3/mode';

/** How a burst of losses dies away. */
export const enum Fade {
  /** Within 60 ms, for speech. */
  Short,
  /** Within 200 ms, for steady music. */
  Long,
  /** As long, but starting at once, after a leap of the pitch. */
  Steep,
}

/** A factor for 10 ms, as one for each frame. */
export function perFrame(mode: Mode, factor: f32): f32 {
  return f32(exp2((log2(factor) * mode.eighths) / 8));
}

/** What each frame loses, on top of any damping, late in a burst. */
export function lateAttenuation(mode: Mode): f32 {
  return mode.isShort ? 0.9995 : perFrame(mode, 0.5);
}
