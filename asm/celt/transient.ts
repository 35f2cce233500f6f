// A loud attack is turned down before it is quantised, and up again after, so that its noise does not precede it.

import { scaleInPlace } from '../dsp/vector';
import { Floats } from '../memory/views';
import { channelOf, frame, IN_TIME, shapes } from './frame';
import { RAMP } from './tables';

const GAIN: f32 = 8;

/** In the time domain. */
export function scaleAttack(samples: Floats, isUp: bool): void {
  if (frame.attenuation !== IN_TIME) return;
  const attack = samples.from(frame.attack);
  for (let n = max(-16, -frame.attack); n < 0; n++) {
    const gain = RAMP[n + 16] * (GAIN - 1) + 1;
    attack[n] = isUp ? attack[n] * gain : attack[n] / gain;
  }
  scaleInPlace(attack, isUp ? GAIN : 1 / GAIN, frame.span - frame.attack);
}

/** Whether it is the blocks that are turned down. */
export function weighsBlocks(): bool {
  return frame.attenuation !== 0 && frame.attenuation !== IN_TIME;
}

/** Turns down the shapes' blocks from `first` up to `end`. */
export function weighBlocks(first: i32, end: i32): void {
  const gain: f32 = frame.attenuation === 1 ? 0.5 : 0.25;
  const lines = frame.edge(frame.mode.bands);
  for (let channel = 0; channel < frame.channels; channel++) {
    const x = channelOf(shapes, channel);
    for (let block = first; block < end; block++)
      for (let k = block; k < lines; k += 1 << frame.shift) x[k] *= gain;
  }
}
