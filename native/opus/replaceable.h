/* Included before every file of libopus, for the functions that have a kernel. */

#pragma weak alg_quant
#pragma weak alg_unquant
#pragma weak celt_pitch_xcorr_c
#pragma weak haar1
#pragma weak opus_fft_c
#pragma weak opus_pcm_soft_clip

#define STARTS_celt_sig , AS_DEFINITION,
#define STARTS_opus_val32 , AS_DEFINITION,

#define bits2pulses(...) EXPOSE(int, bits2pulses, __VA_ARGS__)
#define celt_inner_prod_c(...) EXPOSE(float, celt_inner_prod_c, __VA_ARGS__)
#define celt_maxabs16(...) EXPOSE(float, celt_maxabs16, __VA_ARGS__)
#define comb_filter_const_c(...) EXPOSE(void, comb_filter_const_c, __VA_ARGS__)
#define dc_reject(...) EXPOSE(void, dc_reject, __VA_ARGS__)
#define deemphasis(...) EXPOSE(void, deemphasis, __VA_ARGS__)
#define dual_inner_prod_c(...) EXPOSE(void, dual_inner_prod_c, __VA_ARGS__)
#define gemm_accum(...) EXPOSE(void, gemm_accum, __VA_ARGS__)
#define l1_metric(...) EXPOSE(float, l1_metric, __VA_ARGS__)
#define silk_resampler_down2_hp(...) EXPOSE(float, silk_resampler_down2_hp, __VA_ARGS__)
#define transient_analysis(...) EXPOSE(int, transient_analysis, __VA_ARGS__)

/* Some calls of these two start with no word, so they go round the macros. */
#define OVERRIDE_CELT_INNER_PROD
#define celt_inner_prod(x, y, length, arch) (celt_inner_prod_c)(x, y, length)
#define OVERRIDE_DUAL_INNER_PROD
#define dual_inner_prod(x, y, z, length, xy, xz, arch) (dual_inner_prod_c)(x, y, z, length, xy, xz)
