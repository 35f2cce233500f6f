// timbrel/resample

export { type DownmixOptions, downmix } from '../pcm/downmix.js';
export type { Pcm, PcmFormat } from '../pcm/pcm-layout.js';
export { Quantizer, type QuantizerOptions } from '../pcm/quantizer.js';
export { Resampler, type ResamplerOptions, resample } from '../pcm/resampler.js';
export * from './common.js';
