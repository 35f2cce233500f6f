// The module for live audio: sums, a limiter, meters, a tone, and changes of speed. Samples are interleaved floats.

import { dot } from '../dsp/correlation';
import { Floats } from '../memory/views';

export { clipPcm, readPcm, writePcm } from '../dsp/pcm';
export { peakOf } from '../dsp/vector';
export { allocate, release } from '../memory/heap';
export { limit } from './limiter';
export { addRamped } from './ramps';
export { bestPeriod, crossFade } from './splice';
export { fillTone } from './tone';

export function energyOf(samples: Floats, count: i32): f32 {
  return dot(samples, samples, count);
}
