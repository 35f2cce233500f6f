import { Floats } from '../memory/views';

/** Turns the point (x, y) by the angle whose cosine and sine are given, once for each frame, and writes its y. */
export function fillTone(
  samples: Floats,
  frames: i32,
  channels: i32,
  x: f64,
  y: f64,
  cos: f64,
  sin: f64,
): void {
  for (let frame = 0; frame < frames; frame++) {
    for (let channel = 0; channel < channels; channel++) samples[frame * channels + channel] = f32(y);
    const turned = x * cos - y * sin;
    y = x * sin + y * cos;
    x = turned;
  }
}
