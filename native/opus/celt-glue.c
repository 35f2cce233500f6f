/* CELT's hot functions, in terms of the kernels. All of this is for the standard 48 kHz mode. */

#include "entdec.h"
#include "entenc.h"
#include "mathops.h"
#include "modes.h"

KERNEL(codebookSize) unsigned codebook_size(int places, int pulses);
KERNEL(quantizeShape)
int quantize_shape(float *x, int places, int pulses, int spread, int blocks, float gain, int resynthesize,
                   unsigned *index);
KERNEL(decodeShape)
int decode_shape(float *x, int places, int pulses, int spread, int blocks, float gain, unsigned index);

unsigned REPLACE(alg_quant)(float *x, int places, int pulses, int spread, int blocks, ec_enc *coder,
                            float gain, int resynthesize, int arch) {
  static unsigned index;
  int filled = quantize_shape(x, places, pulses, spread, blocks, gain, resynthesize != 0, &index);
  ec_enc_uint(coder, index, codebook_size(places, pulses));
  return filled;
}

unsigned REPLACE(alg_unquant)(float *x, int places, int pulses, int spread, int blocks, ec_dec *coder,
                              float gain) {
  unsigned index = ec_dec_uint(coder, codebook_size(places, pulses));
  return decode_shape(x, places, pulses, spread, blocks, gain, index);
}

KERNEL(nearestCost) int nearest_cost(const unsigned char *costs, int bits);

int REPLACE(bits2pulses)(const CELTMode *mode, int band, int size_shift, int bits) {
  return nearest_cost(mode->cache.bits + mode->cache.index[(size_shift + 1) * mode->nbEBands + band], bits);
}

unsigned REPLACE(isqrt32)(opus_uint32 value) { return (unsigned)sqrt(value); }

KERNEL(haar) void haar(float *x, int rows, int width);

void REPLACE(haar1)(float *x, int rows, int width) { haar(x, rows, width); }

KERNEL(dot) float dot(const float *x, const float *y, int length);
KERNEL(twoDots) void two_dots(const float *x, const float *y, const float *z, int length, float *xy, float *xz);
KERNEL(midAndSideEnergies) void mid_and_side(const float *x, const float *y, int length, float *energies);

/* The angle between two halves, in units of a quarter turn / 16384. */
int REPLACE(stereo_itheta)(const float *x, const float *y, int stereo, int length, int arch) {
  static float energies[2];
  if (stereo) {
    mid_and_side(x, y, length, energies);
  } else {
    energies[0] = dot(x, x, length);
    energies[1] = dot(y, y, length);
  }
  float angle = fast_atan2f(sqrtf(energies[1] + EPSILON), sqrtf(energies[0] + EPSILON));
  return (int)floorf(.5f + 16384 * 0.63662f * angle);
}

float REPLACE(celt_inner_prod_c)(const float *x, const float *y, int length) { return dot(x, y, length); }

void REPLACE(dual_inner_prod_c)(const float *x, const float *y, const float *z, int length, float *xy,
                                float *xz) {
  two_dots(x, y, z, length, xy, xz);
}

KERNEL(crossCorrelate) void cross_correlate(const float *x, const float *y, float *sums, int length, int lags);

void REPLACE(celt_pitch_xcorr_c)(const float *x, const float *y, float *sums, int length, int lags, int arch) {
  cross_correlate(x, y, sums, length, lags);
}

KERNEL(combFilter) void comb(float *y, float *x, int period, int count, float centre, float near, float far);

void REPLACE(comb_filter_const_c)(float *y, float *x, int period, int count, float centre, float near,
                                  float far) {
  comb(y, x, period, count, centre, near, far);
}

KERNEL(forwardMdct) void forward_mdct(float *samples, float *lines, const float *window, int shift, int stride);
KERNEL(inverseMdct) void inverse_mdct(float *lines, float *samples, const float *window, int shift, int stride);

void REPLACE(clt_mdct_forward_c)(const mdct_lookup *tables, float *samples, float *lines, const float *window,
                                 int overlap, int shift, int stride, int arch) {
  forward_mdct(samples, lines, window, shift, stride);
}

void REPLACE(clt_mdct_backward_c)(const mdct_lookup *tables, float *lines, float *samples, const float *window,
                                  int overlap, int shift, int stride, int arch) {
  inverse_mdct(lines, samples, window, shift, stride);
}

KERNEL(sumOfMagnitudes) float sum_of_magnitudes(const float *x, int length);

float REPLACE(l1_metric)(const float *x, int length, int splits, float bias) {
  float sum = sum_of_magnitudes(x, length);
  return sum + splits * bias * sum;
}

KERNEL(unmasking) int unmasking(const float *x, int length, float decay);

/* The thresholds and the curve are libopus's tuning. */
int REPLACE(transient_analysis)(const float *samples, int length, int channels, float *strength,
                                int *strongest_channel, int allow_weak, int *weak) {
  int worst = 0;
  for (int channel = 0; channel < channels; channel++) {
    int metric = unmasking(samples + channel * length, length, allow_weak ? 1 / 32.f : 1 / 16.f);
    if (metric <= worst) continue;
    worst = metric;
    *strongest_channel = channel;
  }
  float scaled = fminf(fmaxf(sqrtf(27 * worst) - 42, 0), 163);
  *strength = sqrtf(fmaxf(0.0069f * scaled - 0.139f, 0));
  *weak = allow_weak && worst > 200 && worst < 600;
  return worst > 200 && !*weak;
}

KERNEL(deemphasize)
void deemphasize(float *left, float *right, int channels, float *output, int count, float pole, float *states);

void REPLACE(deemphasis)(float *planes[], float *output, int count, int channels, int decimation,
                         const float *poles, float *states, int accumulate) {
  static float full_rate[2 * 960];
  deemphasize(planes[0], planes[channels - 1], channels, decimation > 1 ? full_rate : output, count, poles[0],
              states);
  if (decimation == 1) return;
  for (int i = 0; i < count / decimation; i++) {
    output[channels * i] = full_rate[channels * i * decimation];
    output[channels * i + channels - 1] = full_rate[channels * i * decimation + channels - 1];
  }
}
