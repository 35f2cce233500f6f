/* SILK's hot functions, in terms of the kernels. The integer ones give libopus's results exactly. */

#include "main.h"
#include "silk.h"

KERNEL(preciseDot) double precise_dot(const float *x, const float *y, int length);
KERNEL(warpedAutocorrelation) void warped(float *lags, const float *x, float warping, int length, int order);

double REPLACE(silk_inner_product_FLP_c)(const float *x, const float *y, int length) {
  return precise_dot(x, y, length);
}

double REPLACE(silk_energy_FLP)(const float *x, int length) { return precise_dot(x, x, length); }

void REPLACE(silk_warped_autocorrelation_FLP)(float *lags, const float *x, float warping, int length,
                                              int order) {
  warped(lags, x, warping, length, order);
}

KERNEL(decodeSymbol) int decode_symbol(ec_dec *coder, const unsigned char *table, unsigned bits);
KERNEL(decodeBlock) void decode_block(ec_dec *coder, int count, opus_int16 *pulses, const opus_uint8 **tables);
KERNEL(decodeSigns) void decode_signs(ec_dec *coder, opus_int16 *pulses, unsigned share);

int REPLACE(ec_dec_icdf)(ec_dec *coder, const unsigned char *table, unsigned bits) {
  return decode_symbol(coder, table, bits);
}

/* It is called only for a block that has pulses. */
void REPLACE(silk_shell_decoder)(opus_int16 *pulses, ec_dec *coder, int count) {
  static const opus_uint8 *tables[] = {silk_shell_code_table0, silk_shell_code_table1, silk_shell_code_table2,
                                       silk_shell_code_table3};
  decode_block(coder, count, pulses, tables);
}

void REPLACE(silk_decode_signs)(ec_dec *coder, opus_int16 *pulses, int length, int signal_type, int offset_type,
                                const int *counts) {
  const opus_uint8 *shares = silk_sign_iCDF + 7 * (2 * signal_type + offset_type);
  for (int block = 0; 16 * block + 8 <= length; block++)
    decode_signs(coder, pulses + 16 * block, shares[silk_min(counts[block] & 31, 6)]);
}

/* Fills in what follows from the gain and the side information. Returns the inverse gain in Q31. */
static opus_int32 describe(subframe *part, int index, const SideInfoIndices *side, opus_int32 *last_gain,
                           int pitch_scale) {
  opus_int32 inverse = silk_INVERSE32_varQ(silk_max(part->gain, 1), 47);
  part->rescale = part->gain == *last_gain ? 1 << 16 : silk_DIV32_varQ(*last_gain, part->gain, 16);
  part->rewhitens = part->voiced && (index == 0 || (index == 2 && side->NLSFInterpCoef_Q2 < 4));
  part->whitening_gain = index == 0 ? silk_LSHIFT(silk_SMULWB(inverse, pitch_scale), 2) : inverse;
  part->offset = silk_Quantization_Offsets_Q10[side->signalType >> 1][side->quantOffsetType];
  *last_gain = part->gain;
  return inverse;
}

KERNEL(excite) void excite(const opus_int16 *pulses, int count, int seed, int offset, opus_int32 *excitation);
KERNEL(synthesize)
void synthesize(const subframe *part, int start, const opus_int32 *excitation, opus_int32 *history,
                const opus_int16 *past, opus_int16 *output);

void REPLACE(silk_decode_core)(silk_decoder_state *state, silk_decoder_control *control, opus_int16 *output,
                               const opus_int16 *pulses, int arch) {
  const SideInfoIndices *side = &state->indices;
  int voiced = side->signalType == TYPE_VOICED;
  opus_int16 *past = state->outBuf + state->ltp_mem_length;
  for (int k = 0, start = 0; k < state->nb_subfr; k++, start += state->subfr_length) {
    opus_int16 *pitch_taps = control->LTPCoef_Q14 + k * LTP_ORDER;
    /* After a concealed voiced frame, its pitch fades through the first half of an unvoiced one. */
    int fades = !voiced && k < 2 && state->lossCnt && state->prevSignalType == TYPE_VOICED;
    if (fades) {
      memcpy(pitch_taps, (opus_int16[LTP_ORDER]){0, 0, 1 << 12}, LTP_ORDER * sizeof *pitch_taps);
      control->pitchL[k] = state->lagPrev;
    }
    subframe part = {state->subfr_length, state->LPC_order, control->PredCoef_Q12[k / 2], voiced || fades,
                     control->pitchL[k],  pitch_taps,       control->Gains_Q16[k]};
    describe(&part, k, side, &state->prev_gain_Q16, control->LTP_scale_Q14);
    if (k == 0) excite(pulses, state->frame_length, side->Seed, part.offset, state->exc_Q14);
    if (part.rewhitens) memcpy(past, output, start * sizeof *output);
    synthesize(&part, start, state->exc_Q14 + start, state->sLPC_Q14_buf, past + start, output + start);
  }
}

KERNEL(startQuantizer) void start_quantizer(quantizer *frame);
KERNEL(quantizeSubframe) void quantize_subframe(quantizer *frame, const subframe *part, const shaping *noise);
KERNEL(finishQuantizer) int finish_quantizer(quantizer *frame);

void REPLACE(silk_NSQ_del_dec_c)(const silk_encoder_state *coder, silk_nsq_state *state, SideInfoIndices *side,
                                 const opus_int16 *input, opus_int8 *pulses, const opus_int16 *predictors,
                                 const opus_int16 *pitch_taps, const opus_int16 *shapers,
                                 const int *harmonic_gains, const int *tilts, const opus_int32 *low_shapers,
                                 const opus_int32 *gains, const int *lags, int rate_weight, int pitch_scale) {
  int voiced = side->signalType == TYPE_VOICED;
  int kept = coder->ltp_mem_length;
  quantizer frame = {input, pulses, state->xq + kept, state->sLTP_shp_Q14 + kept, kept, state->sLPC_Q14,
                     state->sAR2_Q14, &state->sLF_AR_shp_Q14, coder->nStatesDelayedDecision,
                     silk_min(DECISION_DELAY, coder->subfr_length), side->Seed};
  /* A sample has to be decided before the pitch filters reach it. */
  for (int k = 0; k < coder->nb_subfr; k++) {
    int lag = voiced ? lags[k] : state->lagPrev;
    if (lag > 0) frame.delay = silk_min(frame.delay, lag - LTP_ORDER / 2 - 1);
  }

  start_quantizer(&frame);
  for (int k = 0; k < coder->nb_subfr; k++) {
    const opus_int16 *predictor = predictors + (k >= 2 || side->NLSFInterpCoef_Q2 == 4) * MAX_LPC_ORDER;
    subframe part = {coder->subfr_length, coder->predictLPCOrder, predictor, voiced,
                     voiced ? lags[k] : state->lagPrev, pitch_taps + k * LTP_ORDER, gains[k]};
    opus_int32 inverse_gain = describe(&part, k, side, &state->prev_gain_Q16, pitch_scale);
    shaping noise = {coder->shapingLPCOrder, shapers + k * MAX_SHAPE_LPC_ORDER, coder->warping_Q16,
                     harmonic_gains[k], tilts[k], low_shapers[k], low_shapers[k] >> 16, rate_weight,
                     silk_RSHIFT_ROUND(inverse_gain, 5)};
    quantize_subframe(&frame, &part, &noise);
  }
  side->Seed = finish_quantizer(&frame);

  state->lagPrev = lags[coder->nb_subfr - 1];
  memmove(state->xq, state->xq + coder->frame_length, kept * sizeof *state->xq);
  memmove(state->sLTP_shp_Q14, state->sLTP_shp_Q14 + coder->frame_length, kept * sizeof *state->sLTP_shp_Q14);
}
