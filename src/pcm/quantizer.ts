import { checkBoolean, checkChoice, checkPlanes } from '../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../bindings/options.js';
import { concat } from '../core/bytes.js';
import { inChunks } from './planes.js';
import { SampleEncoder } from './sample-encoder.js';

export interface QuantizerOptions {
  /** 16, which is the default, or 24. */
  readonly bits?: 16 | 24;
  /** On by default. Samples that need no rounding, such as digital silence, get none. */
  readonly dither?: boolean;
}

/** Turns a stream of floats into integers, with triangular dither. It holds no wasm memory. */
export class Quantizer {
  readonly bits: 16 | 24;
  readonly #encoder: SampleEncoder;

  constructor(options: QuantizerOptions = {}) {
    options = watchOptions(options, ['bits', 'dither']);
    this.bits = checkChoice('bits', options.bits ?? 16, [16, 24] as const);
    this.#encoder = new SampleEncoder(this.bits, checkBoolean('dither', options.dither ?? true), false);
    warnOfUnread(options);
  }

  /** Returns interleaved samples, clipped at full scale: an `Int16Array`, or for 24 bits an `Int32Array`. */
  quantize(channelData: readonly Float32Array[]): Int16Array<ArrayBuffer> | Int32Array<ArrayBuffer> {
    const { buffer } = concat(
      inChunks(checkPlanes(channelData)).map((planes) => this.#encoder.encode(planes)),
    );
    return this.bits === 16 ? new Int16Array(buffer) : new Int32Array(buffer);
  }
}
