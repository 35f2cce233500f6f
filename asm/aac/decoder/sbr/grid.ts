// The division of a frame into envelopes (ISO/IEC 14496-3, 4.6.18.3.3).

import { Bytes } from '../../../memory/views';
import { readBits, readFlag } from './bits';
import { hasCoarseSteps } from './header';

export const MAX_ENVELOPES = 5;
const NO_TRANSIENT = -1;

@unmanaged
export class Grid {
  /** The room of `borders`. */
  borderBytes: u64;
  count: i32;
  /** A bit for each envelope that has the high frequency resolution. */
  fineEnvelopes: i32;
  /** The first envelope that has the second noise floor. */
  noiseSplit: i32;
  /** The envelope that starts with a transient. With `count`, that is the first of the next frame. */
  transient: i32;
  /** Whether the levels have steps of 3 dB, and not of 1.5. */
  hasCoarseSteps: bool;

  /** The QMF slot at which each envelope starts, and at which the last ends. */
  @inline
  get borders(): Bytes {
    return changetype<Bytes>(this);
  }

  @inline
  get start(): i32 {
    return i32(this.borders[0]);
  }

  @inline
  get end(): i32 {
    return i32(this.borders[this.count]);
  }

  @inline
  get noiseCount(): i32 {
    return min(this.count, 2);
  }

  @inline
  isFine(envelope: i32): bool {
    return ((this.fineEnvelopes >> envelope) & 1) !== 0;
  }
}

function readEvenGrid(grid: Grid, slots: i32): bool {
  const count = 1 << readBits(2);
  if (count > MAX_ENVELOPES) return false;
  // Borders fall on even slots, so in a frame of 30 the last envelope is shorter.
  const length = 2 * ((slots + count) / (2 * count));
  for (let i = 0; i <= count; i++) grid.borders[i] = u8(min(i * length, slots));
  grid.count = count;
  grid.fineEnvelopes = -readBits(1);
  grid.noiseSplit = max(count >> 1, 1);
  grid.transient = NO_TRANSIENT;
  if (count === 1) grid.hasCoarseSteps = false;
  return true;
}

function readLength(): i32 {
  return 4 * readBits(2) + 4;
}

/** Borders are counted from each end that is variable, and one envelope takes the slots between. */
function readVariableGrid(grid: Grid, slots: i32, startVaries: bool, endVaries: bool): bool {
  let early = startVaries ? 2 * readBits(2) : 0;
  let late = slots + (endVaries ? 2 * readBits(2) : 0);
  const leading = startVaries ? readBits(2) : 0;
  const count = leading + 1 + (endVaries ? readBits(2) : 0);
  if (count > MAX_ENVELOPES) return false;
  for (let i = 0; i <= leading; i++) {
    if (i > 0) early += readLength();
    grid.borders[i] = u8(early);
  }
  for (let i = count; i > leading; i--) {
    if (i < count) late -= readLength();
    grid.borders[i] = u8(late);
  }
  const pointer = readBits(32 - clz(count));
  if (early >= late || pointer > count + 1) return false;

  grid.count = count;
  grid.fineEnvelopes = 0;
  for (let i = 0; i < count; i++) grid.fineEnvelopes |= readBits(1) << (startVaries ? i : count - 1 - i);
  if (endVaries) {
    grid.transient = pointer > 0 ? count + 1 - pointer : NO_TRANSIENT;
    grid.noiseSplit = count - max(pointer - 1, 1);
  } else {
    grid.transient = pointer > 1 ? pointer - 1 : NO_TRANSIENT;
    grid.noiseSplit = pointer === 1 ? count - 1 : max(pointer - 1, 1);
  }
  if (count === 1) grid.noiseSplit = 1;
  return true;
}

/** Returns false if the envelopes do not fit the frame, which has `slots` QMF slots. */
export function readGrid(grid: Grid, header: i32, slots: i32): bool {
  const startVaries = readFlag();
  const endVaries = readFlag();
  grid.hasCoarseSteps = hasCoarseSteps(header);
  if (!startVaries && !endVaries) return readEvenGrid(grid, slots);
  return readVariableGrid(grid, slots, startVaries, endVaries);
}
