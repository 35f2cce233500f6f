// The pulses of a block of sixteen samples (RFC 6716, sections 4.2.7.8.3 and 4.2.7.8.5).

import { zeros } from '../../dsp/simd';
import { RangeDecoder } from '../../entropy/range-decoder';
import { Bytes, Shorts, View } from '../../memory/views';

export function decodeSymbol(decoder: RangeDecoder, table: Bytes, bits: u32): i32 {
  return decoder.decode(table, bits);
}

/**
 * Splits a count between the halves of the block, down to single samples. Each part's count waits at its
 * first sample, so empty parts are passed over by a bit mask. `tables` has one for each size, smallest first.
 */
export function decodeBlock(decoder: RangeDecoder, count: i32, pulses: Shorts, tables: View<usize>): void {
  pulses.setVec(0, zeros());
  pulses.setVec(8, zeros());
  pulses[0] = i16(count);
  for (let waiting = 1, at = 0, level = 3; waiting !== 0; ) {
    const total = i32(pulses[at]);
    const first = decoder.decode(changetype<Bytes>(tables[level] + ((total * (total + 1)) >> 1) - 1), 8);
    const middle = at + (1 << level);
    pulses[at] = i16(first);
    pulses[middle] = i16(total - first);
    const splits = level > 0;
    waiting =
      (waiting & (waiting - 1)) |
      (i32(splits & (first > 0)) << at) |
      (i32(splits & (first < total)) << middle);
    const next = ctz(waiting);
    level = select(level, ctz(next), next === at) - 1;
    at = next;
  }
}

/** Gives a sign to each pulse of a block. `share` is the chance of a plus, in 256ths. */
export function decodeSigns(decoder: RangeDecoder, pulses: Shorts, share: u32): void {
  const present = i8x16.narrow_i16x8_s(
    i16x8.gt_s(pulses.vec(0), zeros()),
    i16x8.gt_s(pulses.vec(8), zeros()),
  );
  for (let left = i8x16.bitmask(present); left !== 0; left &= left - 1) {
    const at = ctz(left);
    pulses[at] = i16(pulses[at] * (2 * decoder.decodeBit(share) - 1));
  }
}
