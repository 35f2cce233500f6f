// Fades and tones, of interleaved floats.

import { mixerHeap } from '../../bindings/mixer.js';

/** Samples, with their gain at the start and at the end. */
export type Ramp = readonly [samples: Float32Array, from: number, to: number];

/** The sum of ramps of one length. */
export function sumRamps(...ramps: readonly Ramp[]): Float32Array {
  const heap = mixerHeap();
  const result = new Float32Array(ramps[0][0].length);
  const sum = heap.work.reserve(result.byteLength);
  const part = heap.samples.reserve(result.byteLength);
  heap.put(result, sum);
  for (const [samples, from, to] of ramps) {
    heap.put(samples, part);
    heap.wasm.addRamped(sum, part, result.length, from, to);
  }
  heap.take(sum, result.length, result);
  return result;
}

/** `phase` is that of the first frame and `step` what each frame adds, both in turns. */
export function tone(
  frames: number,
  channels: number,
  amplitude: number,
  phase: number,
  step: number,
): Float32Array {
  const heap = mixerHeap();
  const result = new Float32Array(frames * channels);
  const samples = heap.work.reserve(result.byteLength);
  const [start, turn] = [2 * Math.PI * phase, 2 * Math.PI * step];
  heap.wasm.fillTone(
    samples,
    frames,
    channels,
    amplitude * Math.cos(start),
    amplitude * Math.sin(start),
    Math.cos(turn),
    Math.sin(turn),
  );
  heap.take(samples, result.length, result);
  return result;
}
