/* The masks and the quantiser, in terms of the kernels. */

#include "vorbis/codec.h"
#include "codec_internal.h"

KERNEL(limitWindows) void limit_windows(long *windows, int lines);
KERNEL(evenWindows) void even_windows(long *windows, int lines, int width);
KERNEL(scaleBytes) size_t scale_bytes(int lines);
KERNEL(initScale) void init_scale(void *scale, const long *pitches, int lines, int lowest, int places, float ***curves);

void ORIGINAL(_vp_psy_init)(vorbis_look_psy *, vorbis_info_psy *, vorbis_info_psy_global *, int, long);

/* There is a model for each of four kinds of block, and each takes a millisecond. It is made for its first block. */
void REPLACE(_vp_psy_init)(vorbis_look_psy *model, vorbis_info_psy *tuning, vorbis_info_psy_global *global,
                           int lines, long rate) {
  *model = (vorbis_look_psy){.n = lines, .vi = tuning, .rate = rate, .ath = (float *)global};
}

/* Until now, `ath` has held the global tuning. The kernels' tables take the places of those that they are made from. */
static void make_model(vorbis_look_psy *model) {
  vorbis_info_psy *tuning = model->vi;
  int lines = model->n;
  ORIGINAL(_vp_psy_init)(model, tuning, (vorbis_info_psy_global *)model->ath, lines, model->rate);
  void *scale = malloc(scale_bytes(lines));
  init_scale(scale, model->octave, lines, model->firstoc, model->total_octave_lines, model->tonecurves);
  model->tonecurves = scale;
  limit_windows(model->bark, lines);
  if (tuning->noisewindowfixed > 0) even_windows(model->octave, lines, tuning->noisewindowfixed);
  else model->octave = 0;
}

KERNEL(noiseMask)
void noise_mask(const float *levels, int lines, const long *windows, const long *narrow, const float *corrections,
                float *mask);

/* Of all that use a model, this is called first. */
void REPLACE(_vp_noisemask)(vorbis_look_psy *model, float *levels, float *mask) {
  if (!model->tonecurves) make_model(model);
  noise_mask(levels, model->n, model->bark, model->octave, model->vi->noisecompand, mask);
}

KERNEL(toneMask)
void tone_mask(void *scale, const float *levels, const float *hearing, float lift, float loudness, float ceiling,
               float *mask);

void REPLACE(_vp_tonemask)(vorbis_look_psy *model, float *levels, float *mask, float recent_peak, float peak) {
  const vorbis_info_psy *tuning = model->vi;
  float lift = peak + tuning->ath_adjatt;
  tone_mask(model->tonecurves, levels, model->ath, lift > tuning->ath_maxatt ? lift : tuning->ath_maxatt,
            tuning->max_curve_dB - recent_peak, tuning->tone_abs_limit, mask);
}

KERNEL(mixMasks)
void mix_masks(const float *noise, const float *noise_offsets, float noise_ceiling, const float *tones,
               float tone_offset, int lines, float *mask, const float *levels, float emphasis, float *spectrum);

/* Variant 1 is the usual mask, and 0 and 2 are those for lower and higher bitrates. */
void REPLACE(_vp_offset_and_mix)(vorbis_look_psy *model, float *noise, float *tones, int variant, float *mask,
                                 float *spectrum, float *levels) {
  mix_masks(noise, model->noiseoffset[variant], model->vi->noisemaxsupp, tones, model->vi->tone_masteratt[variant],
            model->n, mask, levels, variant == 1 ? model->m_val : 0, spectrum);
}

/* See asm/vorbis/encoder/quantizer.ts. */
typedef struct {
  int lines, normal_start, stretch;
  float threshold;
  int point_start;
  float low_ratio, high_ratio;
  int coupling_end;
} Rules;

KERNEL(quantize) void quantize(const Rules *rules, int slot, const float *spectrum, int *values);
KERNEL(quantizeSilence) void quantize_silence(const Rules *rules, int slot, int *values);
KERNEL(couple) void couple(const Rules *rules, int first, int second, int *magnitudes, int *angles);

/* What the tunings' steps of stereo stand for. Long blocks have the second row above the start of point stereo. */
static const float RATIOS[2][9] = {
    {0, .5, 1, 1.5, 2.5, 4.5, 8.5, 16.5, 9e10},
    {0, .5, 1, 1.5, 2, 2.5, 4.5, 8.5, 9e10},
};

void REPLACE(_vp_couple_quantize_normalize)(int variant, vorbis_info_psy_global *global, vorbis_look_psy *model,
                                            vorbis_info_mapping0 *mapping, float **spectra, int **values,
                                            int *sounds, int coupling_end, int channels) {
  const vorbis_info_psy *tuning = model->vi;
  const Rules rules = {
      .lines = model->n,
      .normal_start = tuning->normal_start,
      .stretch = tuning->normal_partition,
      .threshold = tuning->normal_thresh,
      .point_start = global->coupling_pointlimit[tuning->blockflag][variant],
      .low_ratio = RATIOS[0][global->coupling_prepointamp[variant]],
      .high_ratio = RATIOS[model->n > 1000][global->coupling_postpointamp[variant]],
      .coupling_end = coupling_end,
  };
  for (int i = 0; i < channels; i++) {
    int slot = mapping->coupling_steps ? i : 0;
    if (sounds[i]) quantize(&rules, slot, spectra[i], values[i]);
    else quantize_silence(&rules, slot, values[i]);
  }
  for (int step = 0; step < mapping->coupling_steps; step++) {
    int first = mapping->coupling_mag[step], second = mapping->coupling_ang[step];
    if (!sounds[first] && !sounds[second]) continue;
    sounds[first] = sounds[second] = 1;
    couple(&rules, first, second, values[first], values[second]);
  }
}
