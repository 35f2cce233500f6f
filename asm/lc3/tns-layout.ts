// Temporal noise shaping: which lines each filter covers, and what its indices stand for.

import { Floats } from '../memory/views';
import { Mode, SUPER_WIDE_BAND } from './mode';

export const MAX_TNS_ORDER = 8;

/** sin(πi/17), rounded to 15 bits as the high-resolution mode requires. */
const REFLECTIONS = changetype<Floats>(
  memory.data<f32>([0, 6021, 11837, 17250, 22076, 26149, 29333, 31517, 32628]),
);

export function reflectionOf(index: i32): f32 {
  return copysign<f32>(REFLECTIONS[abs(index)] / 32768, f32(index));
}

export function tnsFilterCount(mode: Mode, bandwidth: i32): i32 {
  if (mode.isShort) return 0;
  return mode.steps > 1 && bandwidth >= SUPER_WIDE_BAND ? 2 : 1;
}

export function tnsMaxOrder(mode: Mode): i32 {
  return mode.steps > 2 ? MAX_TNS_ORDER : 4;
}

/** Filter f runs from edge f to edge f + 1. */
export function tnsEdge(mode: Mode, bandwidth: i32, edge: i32): i32 {
  return edge === 0
    ? 3 * mode.steps
    : (mode.linesOf(bandwidth) * edge) >> (tnsFilterCount(mode, bandwidth) - 1);
}

/** Small frames weaken filters that gain little, and have their own model for the order. */
export function usesLpcWeighting(mode: Mode, bytes: i32): bool {
  return bytes < 15 * mode.steps;
}
