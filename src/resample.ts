// timbrel/resample

export { type DownmixOptions, downmix } from './codecs/pcm/downmix.js';
export { Quantizer, type QuantizerOptions } from './codecs/pcm/quantizer.js';
export { Resampler, type ResamplerOptions, resample } from './codecs/pcm/resampler.js';
export type { Pcm, PcmFormat } from './codecs/pcm-layout.js';
export * from './common.js';
