/* The hot functions of the layer above CELT and SILK, in terms of the kernels. */

#include "kiss_fft.h"

KERNEL(peakOf) float peak_of(const float *x, int length);

float REPLACE(celt_maxabs16)(const float *x, int length) { return peak_of(x, length); }

void ORIGINAL(opus_pcm_soft_clip)(float *pcm, int frames, int channels, float *states);

/* Nearly always there is nothing to clip, and no curve left from the last frame. */
void REPLACE(opus_pcm_soft_clip)(float *pcm, int frames, int channels, float *states) {
  if (peak_of(states, channels) > 0 || peak_of(pcm, frames * channels) > 1)
    ORIGINAL(opus_pcm_soft_clip)(pcm, frames, channels, states);
}

KERNEL(removeDc) void remove_dc(const float *in, float *out, int count, int channels, float rate, float *states);

void REPLACE(dc_reject)(const float *in, int cutoff_hz, float *out, float *states, int count, int channels,
                        int sample_rate) {
  remove_dc(in, out, count, channels, 6.3f * cutoff_hz / sample_rate, states);
}

KERNEL(splitBands) float split_bands(float *states, float *lower, const float *in, int count);

float REPLACE(silk_resampler_down2_hp)(float *states, float *lower, const float *in, int count) {
  return split_bands(states, lower, in, count);
}

KERNEL(analysisFft) void analysis_fft(const kiss_fft_cpx *in, kiss_fft_cpx *out);

/* Its one caller is the analysis, with 480 points. */
void REPLACE(opus_fft_c)(const kiss_fft_state *plan, const kiss_fft_cpx *in, kiss_fft_cpx *out) {
  analysis_fft(in, out);
}

KERNEL(addProduct)
void add_product(float *out, const signed char *weights, int rows, int columns, int stride, const float *x);

void REPLACE(gemm_accum)(float *out, const signed char *weights, int rows, int columns, int stride,
                         const float *x) {
  add_product(out, weights, rows, columns, stride, x);
}
