import { pcmHeap } from '../../bindings/pcm.js';
import { F32, S16, S24, S24_PACKED, S32, SAMPLE_BYTES, U8 } from '../../bindings/pcm-format.js';
import { ditherSeeds } from './dither-seeds.js';

/** Integers of so many bits, or floats. */
export type SampleBits = 16 | 24 | 32 | 'f32';

export const SAMPLE_BITS: readonly SampleBits[] = [16, 24, 32, 'f32'];

/** Turns floats into interleaved little-endian samples. Integers are rounded and clipped. */
export class SampleEncoder {
  readonly #format: number;
  /** 0 for no dither. */
  readonly #steps: number;
  readonly #seeds = ditherSeeds();
  #flipsSign = false;
  #bigEndian = false;

  /** The forms that vorbisfile has. */
  static ofWords(bits: 8 | 16, signed: boolean, bigEndian: boolean): SampleEncoder {
    const encoder = new SampleEncoder(bits, false);
    encoder.#flipsSign = signed === (bits === 8);
    encoder.#bigEndian = bigEndian;
    return encoder;
  }

  /** 8 bits are unsigned. Unless `packed`, 24 bits take four bytes. */
  constructor(bits: SampleBits | 8, dither: boolean, packed = true) {
    this.#format = { 8: U8, 16: S16, 24: packed ? S24_PACKED : S24, 32: S32, f32: F32 }[bits];
    this.#steps = dither && (bits === 16 || bits === 24) ? 2 ** (bits - 1) : 0;
  }

  encode(planes: readonly Float32Array[]): Uint8Array<ArrayBuffer> {
    const heap = pcmHeap();
    const frames = planes[0].length;
    const width = SAMPLE_BYTES[this.#format];
    const length = frames * planes.length * width;
    const output = heap.packets.reserve(length);
    const seeds = heap.samples.reserve(16 + 4 * frames);
    const samples = seeds + 16;
    heap.put(this.#seeds, seeds);
    planes.forEach((plane, channel) => {
      heap.put(plane, samples);
      if (this.#steps > 0) heap.wasm.dither(samples, frames, this.#steps, seeds);
      heap.wasm.writePcm(this.#format, samples, 1, frames, output + channel * width, planes.length);
    });
    if (this.#flipsSign) heap.wasm.flipSignBits(output, length / width, width);
    if (this.#bigEndian) heap.wasm.swapBytes(output, length / width, width);
    heap.take(seeds, 4, this.#seeds);
    return heap.copyBytes(output, length);
  }
}
