import { opus_pcm_soft_clip } from '../../../bindings/opus/c-decoder.js';

/** Bends the peaks of a stream into full scale, as libopus does for 16-bit output. */
export class SoftClipper {
  #memories: Float32Array[] = [];

  /** In place. */
  apply(planes: readonly Float32Array[]): void {
    planes.forEach((plane, channel) => {
      this.#memories[channel] ??= new Float32Array(1);
      opus_pcm_soft_clip(plane, plane.length, 1, this.#memories[channel]);
    });
  }

  reset(): void {
    this.#memories = [];
  }
}
