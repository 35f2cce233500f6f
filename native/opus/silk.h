/* What the glue passes to SILK's kernels. asm/opus/silk describes the fields. */

typedef struct {
  int length, order;
  const opus_int16 *predictor;
  int voiced, lag;
  const opus_int16 *pitch_taps;
  int gain, rescale, rewhitens, whitening_gain, offset;
} subframe;

typedef struct {
  int order;
  const opus_int16 *coefficients;
  int warping, harmonic_gain, tilt, low_zero, low_pole, rate_weight, input_gain;
} shaping;

typedef struct {
  const opus_int16 *input;
  opus_int8 *pulses;
  opus_int16 *output;
  opus_int32 *shapes;
  int memory_length;
  opus_int32 *outputs, *all_passes, *errors;
  int path_count, delay, seed, time, decided, last_gain;
} quantizer;
