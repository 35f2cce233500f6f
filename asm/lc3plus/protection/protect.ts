// The channel encoder: Reed-Solomon codes, sixteen codewords at a time.

import { Bytes } from '../../memory/views';
import { fragileChecksum, mainChecksum, putNumber } from './checksums';
import { timesEach } from './field';
import { toggleSignature } from './signature';
import { packNibbles, ROWS, Slot, symbols, unpackNibbles, words } from './slot';

/** (x + α)...(x + α^p) times x^(6 - p), for p = 2, 4 and 6. The lowest coefficient is first, the 1 left out. */
const GENERATORS = changetype<Bytes>(
  memory.data<u8>([0, 0, 0, 0, 8, 6, 0, 0, 7, 8, 12, 13, 12, 10, 12, 3, 9, 7]),
);
const remainders = changetype<Bytes>(memory.data(6 * 16, 16));

function addParity(slot: Slot): void {
  const step = slot.codewords;
  const parity = slot.parityOf(0);
  const g = GENERATORS.from(3 * parity - 6);
  for (let first = 0, count = slot.mode === 1 ? 1 : step; first < count; first += 16) {
    let r0 = i8x16.splat(0);
    let r1 = r0;
    let r2 = r0;
    let r3 = r0;
    let r4 = r0;
    let r5 = r0;
    for (let row = ROWS - 1; row >= parity; row--) {
      const feedback = v128.xor(r5, symbols.vec(row * step + first));
      r5 = v128.xor(r4, timesEach(g[5], feedback));
      r4 = v128.xor(r3, timesEach(g[4], feedback));
      r3 = v128.xor(r2, timesEach(g[3], feedback));
      r2 = v128.xor(r1, timesEach(g[2], feedback));
      r1 = v128.xor(r0, timesEach(g[1], feedback));
      r0 = timesEach(g[0], feedback);
    }
    remainders.setVec(0, r0);
    remainders.setVec(16, r1);
    remainders.setVec(32, r2);
    remainders.setVec(48, r3);
    remainders.setVec(64, r4);
    remainders.setVec(80, r5);
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const inside = i8x16.gt_s(i8x16.splat(i8(count - first)), lanes);
    for (let row = 0, at = first; row < parity; row++, at += step) {
      symbols.setVec(at, v128.bitselect(remainders.vec(16 * (6 - parity + row)), symbols.vec(at), inside));
    }
  }
}

/** Fills `output` with the slot, and up to 7 bytes more. */
export function protect(slot: Slot, request: i32, payload: Bytes, output: Bytes): void {
  unpackNibbles(payload, slot.payloadBytes, words.from(slot.payloadStart));
  putNumber(0, slot.checksumNibbles, mainChecksum(slot, request));
  if (slot.fragileCodewords > 0) putNumber(slot.checksumNibbles, 4, fragileChecksum(slot));
  slot.swapRequest();
  slot.scatterWords();
  slot.clearPastEnd();
  addParity(slot);
  toggleSignature(slot);
  packNibbles(symbols, slot.bytes, output);
}
