/* The transforms and the search for attacks, in terms of the kernels. */

#include "vorbis/codec.h"
#include "codec_internal.h"

KERNEL(blockOf) void *block_of(int lines);
KERNEL(forwardMdct) void forward_mdct(void *block, const float *samples, float *spectrum);

void REPLACE(mdct_init)(mdct_lookup *plan, int size) {
  plan->trig = block_of(size / 2);
  if (!plan->trig) __builtin_trap();
}

void REPLACE(mdct_forward)(mdct_lookup *plan, float *samples, float *spectrum) {
  forward_mdct(plan->trig, samples, spectrum);
}

KERNEL(applyWindow) void apply_window(float *samples, int lines, void *rising, void *falling);

void REPLACE(_vorbis_apply_window)(float *samples, int *shapes, long *sizes, int before, int own, int after) {
  apply_window(samples, sizes[own] / 2, block_of(sizes[own && before] / 2), block_of(sizes[own && after] / 2));
}

KERNEL(realFftBytes) size_t real_fft_bytes(int lines);
KERNEL(initRealFft) void init_real_fft(void *plan, int lines);
KERNEL(realFft) void real_fft(void *plan, float *data);

void REPLACE(drft_init)(drft_lookup *plan, int size) {
  plan->trigcache = malloc(real_fft_bytes(size / 2));
  init_real_fft(plan->trigcache, size / 2);
}

void REPLACE(drft_forward)(drft_lookup *plan, float *data) { real_fft(plan->trigcache, data); }

KERNEL(detectAttack)
int detect_attack(void *watch, void *block, const float *samples, const float *window, float quietest, int span,
                  const float *limits, float margin);

/* The longer the last attack is past, the further the kernel looks back, and the less it takes for the next. */
int REPLACE(_ve_amp)(envelope_lookup *search, vorbis_info_psy_global *tuning, float *samples, envelope_band *bands,
                     envelope_filter_state *watch) {
  int span = search->stretch / 2 > VE_MINSTRETCH ? search->stretch / 2 : VE_MINSTRETCH;
  float margin = tuning->stretch_penalty - (span - VE_MINSTRETCH);
  int found = detect_attack(watch, search->mdct.trig, samples, search->mdct_win, search->minenergy, span,
                            tuning->preecho_thresh, margin > 0 ? margin : 0);
  return found | (found & 1) << 2;
}
