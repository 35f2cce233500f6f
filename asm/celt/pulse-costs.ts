// The numbers of pulses that a band may have, and what each costs, in eighths of a bit.

import { codebookSize, fitsIndex, MAX_PLACES } from '../dsp/pulses/pulse-index';
import { Shorts } from '../memory/views';
import { logAbove } from './integer-math';

const CHOICES = 40;
/** Of a number of pulses whose index would not fit in 32 bits. */
const OUT_OF_REACH = 10000;

const table = changetype<Shorts>(memory.data(2 * CHOICES * (MAX_PLACES + 1), 16));

/** Every number up to 15, and then eight in each octave. */
export function pulsesOf(choice: i32): i32 {
  return choice < 8 ? choice : (8 + (choice & 7)) << ((choice >> 3) - 1);
}

/** For two lines or more. A row is made on first use. */
export function costsOf(lines: i32): Shorts {
  const costs = table.from(CHOICES * lines);
  if (costs[1] !== 0) return costs;
  for (let choice = 1; choice < CHOICES; choice++) {
    const pulses = pulsesOf(choice);
    costs[choice] = i16(fitsIndex(lines, pulses) ? logAbove(codebookSize(lines, pulses), 3) : OUT_OF_REACH);
  }
  return costs;
}

/** The choice whose cost is nearest to `wanted`, or the highest below it that costs at most `limit`. */
export function choosePulses(costs: Shorts, wanted: i32, limit: i32): i32 {
  const bound = i16x8.splat(i16(min(wanted, OUT_OF_REACH)));
  let choice = 0;
  for (let i = 0; i < CHOICES; i += 8) choice += popcnt(i16x8.bitmask(i16x8.lt_s(costs.vec(i), bound)));
  choice = min(choice, CHOICES - 1);
  if (choice > 0 && wanted - costs[choice - 1] <= costs[choice] - wanted) choice--;
  while (choice > 0 && costs[choice] > min(limit, OUT_OF_REACH - 1)) choice--;
  return choice;
}
