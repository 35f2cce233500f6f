// LC3plus's channel coder by itself.

import { blank, getInts, view, wasm } from './stages.js';

const [input, output, facts] = [blank(), blank(), blank()];

/** `payload` may be longer than the slot takes. */
export function protectSlot(payload, { bytes, mode, shared = false, request = 0 }) {
  view(Uint8Array, input, payload.length).set(payload);
  const taken = wasm.protectSlot(bytes, mode, shared, request, input, output);
  return { slot: view(Uint8Array, output, bytes).slice(), payload: payload.slice(0, taken) };
}

export function recoverSlot(slot, shared = false) {
  view(Uint8Array, input, slot.length).set(slot);
  const recovered = wasm.recoverSlot(input, slot.length, shared, output, facts);
  const [bytes, mode, request, correctedBits, damagedNibbles] = getInts(facts, 5);
  const payload = recovered ? view(Uint8Array, output, bytes).slice() : undefined;
  return { payload, mode, request, correctedBits, damagedNibbles };
}
