// The index of a vector of n integers whose magnitudes add up to k (RFC 6716, section 4.3.4.2).
//
// U(n, k) counts the vectors of n places and k pulses whose first entry is above 0. A row for each n makes
// the counts that one step needs neighbours, so that a step has no branch that depends on the data.

import { Ints, View } from '../../memory/views';
import { zeros } from '../simd';

/** The widest band of any CELT mode. */
export const MAX_PLACES = 240;
/** Up to this many places, a 32-bit index allows up to 128 pulses. Above, it allows fewer than 14. */
const FEW_PLACES = 14;
/** Each row has four zeros before it. */
const LONG_ROW = 136;
const SHORT_ROW = 20;

const counts = changetype<View<u32>>(
  memory.data(4 * ((FEW_PLACES + 1) * LONG_ROW + MAX_PLACES * SHORT_ROW), 16),
);

function rowOf(places: i32): View<u32> {
  return counts.from(4 + SHORT_ROW * places + (LONG_ROW - SHORT_ROW) * min(places, FEW_PLACES + 1));
}

/** Counts that do not fit stay at the largest value, which no index reaches. */
export function preparePulseCounts(): void {
  for (let k = 1; k < LONG_ROW - 4; k++) rowOf(1)[k] = 1;
  for (let n = 2; n <= MAX_PLACES; n++) {
    const row = rowOf(n);
    const shorter = rowOf(n - 1);
    for (let k = 1; k < (n > FEW_PLACES ? SHORT_ROW : LONG_ROW) - 4; k++) {
      row[k] = u32(min<u64>(u64(shorter[k]) + u64(row[k - 1]) + u64(shorter[k - 1]), 0xffffffff));
    }
  }
}

export function fitsIndex(places: i32, pulses: i32): bool {
  const row = rowOf(places);
  return (
    (places <= FEW_PLACES || pulses < FEW_PLACES) && u64(row[pulses]) + u64(row[pulses + 1]) <= 0xffffffff
  );
}

export function codebookSize(places: i32, pulses: i32): u32 {
  const row = rowOf(places);
  return row[pulses] + row[pulses + 1];
}

export function indexOfPulses(vector: Ints, places: i32): u32 {
  let index: u32 = 0;
  for (let n = 1, pulses = 0; n <= places; n++) {
    const row = rowOf(n);
    const value = vector[places - n];
    const negative = value >> 31;
    index += row[pulses];
    pulses += (value ^ negative) - negative;
    index += row[pulses + 1] & u32(negative);
  }
  return index;
}

/** Fills `vector` up to a whole number of lanes, and returns the sum of its squares. */
export function pulsesOfIndex(index: u32, places: i32, pulses: i32, vector: Ints): i32 {
  for (let i = 0; i < places; i += 4) vector.setVec(i, zeros());
  const end = vector.from(places);
  let energy = 0;
  let n = places;
  // Where pulses are rare, the branch that passes over a zero is predicted well, and costs less.
  const sparse = 6 * pulses < places;
  for (; n > 1 && pulses > 0; n--) {
    const row = rowOf(n).from(pulses);
    if (sparse && index - row[0] < row[1] - row[0]) {
      index -= row[0];
      continue;
    }
    const negative = -i32(index >= row[1]);
    index -= row[1] & u32(negative);
    let size = i32(index < row[0]) + i32(index < row[-1]) + (i32(index < row[-2]) + i32(index < row[-3]));
    while (index < row[-size]) size++;
    index -= row[-size];
    pulses -= size;
    energy += size * size;
    end[-n] = (size ^ negative) - negative;
  }
  end[-1] = index !== 0 ? -pulses : pulses;
  return energy + pulses * pulses;
}
