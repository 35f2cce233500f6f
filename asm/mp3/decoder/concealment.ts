// Makes up a lost frame in any layer: the subband samples of the frame before are repeated, and fade out.

import { mul, splat } from '../../dsp/simd';
import { scale } from '../../dsp/vector';
import { Floats } from '../../memory/views';
import { SUBBAND_LINES, SUBBANDS } from '../bands';
import { FRAME_FLOATS, State } from './state';

/** The gain of a slot against the one before, which takes 6 dB from 1152 samples. */
const FADE: f32 = 0.981;
/** After this many slots the fade is 60 dB down, and silence follows. */
const AUDIBLE_SLOTS = 360;

/** Lets the repetition die away under the next frame of layer III, which starts with the rising half of a window. */
function fillOverlap(subbands: Floats, gain: f32, overlap: Floats): void {
  for (let slot = 0; slot < SUBBAND_LINES; slot++) {
    const weight = splat((gain * f32(SUBBAND_LINES - slot)) / f32(SUBBAND_LINES));
    for (let first = 0; first < SUBBANDS; first += 4) {
      overlap.setVec(SUBBAND_LINES * first + 4 * slot, mul(subbands.vec(SUBBANDS * slot + first), weight));
    }
  }
}

/** Leaves `state.slots` new slots in the subbands of each channel. */
export function concealSubbands(state: State): void {
  for (let channel = 0; channel < 2; channel++) {
    const subbands = state.subbands(channel);
    if (state.lostSlots >= AUDIBLE_SLOTS) subbands.clear(FRAME_FLOATS);
    // The first repetition gets a falling gain. Later ones have that slope already, and all their slots fall alike.
    let gain: f32 = 1;
    for (let slot = 0; slot < state.slots && state.lostSlots > 0; slot++) gain *= FADE;
    for (let at = 0; at < SUBBANDS * state.slots; at += SUBBANDS) {
      if (state.lostSlots === 0) gain *= FADE;
      scale(subbands.from(at), gain, SUBBANDS, subbands.from(at));
    }
    fillOverlap(subbands, gain, state.overlap(channel));
  }
  state.lostSlots = min(state.lostSlots + state.slots, AUDIBLE_SLOTS);
}
