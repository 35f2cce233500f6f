import { prepareChecksums } from '../../asm/lc3plus/protection/checksums';
import { prepareField } from '../../asm/lc3plus/protection/field';
import { protect } from '../../asm/lc3plus/protection/protect';
import { recovery } from '../../asm/lc3plus/protection/recover';
import { slot } from '../../asm/lc3plus/protection/slot';
import { Bytes, Ints } from '../../asm/memory/views';

prepareField();
prepareChecksums();

/** Returns the bytes of `payload` that the slot took. */
export function protectSlot(
  bytes: i32,
  mode: i32,
  shared: bool,
  request: i32,
  payload: Bytes,
  output: Bytes,
): i32 {
  slot.setSize(bytes);
  slot.setMode(mode, shared);
  protect(slot, request, payload, output);
  return slot.payloadBytes;
}

/** Fills `facts` with the payload's bytes, the mode, the request, the corrected bits, and the damaged nibbles. */
export function recoverSlot(input: Bytes, bytes: i32, shared: bool, payload: Bytes, facts: Ints): bool {
  slot.setSize(bytes);
  const recovered = recovery.run(slot, input, shared, payload);
  facts[0] = slot.payloadBytes;
  facts[1] = slot.mode;
  facts[2] = recovery.request;
  facts[3] = recovery.correctedBits;
  facts[4] = recovery.damageEnd - recovery.damageStart;
  return recovered;
}
