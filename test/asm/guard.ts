// What the checked build has in the place of the allocator. Each block and each static buffer gets a fence, and
// a shadow of the memory, a byte for every 16, says what may be done where. scripts/checked.mjs puts a
// check before every access outside this file and the allocator.

import * as heap from '../../asm/memory/heap';
import { aligned, Bytes } from '../../asm/memory/views';

/** A shadow of 1 to 16 is the number of bytes that may be written. */
const FORBIDDEN: u8 = 0;
const WRITABLE: u8 = 16;
const READABLE: u8 = 32;

const FENCE: usize = 1024;
/** Vector kernels may read so far past either end. */
const MARGIN: usize = 64;
/** As floats these are NaN, which shows in the output if it is used. */
const POISON: u8 = 0xff;
const MOST_POISON: usize = 1 << 18;

/** It lies at the start of the fence. */
@unmanaged
class Live {
  bytes: usize;
  before: Live | null;
  after: Live | null;
}

const shadow = changetype<Bytes>(heap.allocate(1 << 27));
let newest: Live | null = null;
export let liveBlocks = 0;

function mark(start: usize, bytes: usize, state: u8): void {
  memory.fill(shadow.address + (start >> 4), state, bytes >> 4);
}

// C has its stack and data below the kernels' data, whose tables nothing may change.
mark(1024, ASC_MEMORY_BASE - 1024, WRITABLE);
mark(ASC_MEMORY_BASE, aligned(__heap_base) + MARGIN - ASC_MEMORY_BASE, READABLE);

function open(fence: usize, bytes: usize): usize {
  const start = fence + FENCE;
  mark(start - MARGIN, aligned(bytes) + 2 * MARGIN, READABLE);
  mark(start, bytes, WRITABLE);
  if (bytes & 15) shadow[i32((start + bytes) >> 4)] = u8(bytes & 15);
  memory.fill(start - MARGIN, POISON, MARGIN);
  memory.fill(start + bytes, POISON, MARGIN);
  return start;
}

/** `data` has room for `bytes` and two fences. */
export function fenced(data: usize, bytes: usize): usize {
  // The constant tables next to it have their margins too.
  mark(data + MARGIN, aligned(bytes) + 2 * (FENCE - MARGIN), FORBIDDEN);
  return open(data, bytes);
}

export function check(address: usize, bytes: usize, writes: bool): void {
  if (bytes === 0) return;
  const last = address + bytes - 1;
  if (last < address || last >= 1 << 31) unreachable();
  for (let at = address; at <= last; at = (at | 15) + 1) {
    const state = shadow[i32(at >> 4)];
    if (state === FORBIDDEN) unreachable();
    if (writes && usize(state & 31) <= (min(last, at | 15) & 15)) unreachable();
  }
}

export function allocate(bytes: usize): usize {
  const fence = bytes <= 1 << 30 ? heap.allocate(aligned(bytes) + 2 * FENCE) : 0;
  if (fence === 0) return 0;
  const block = changetype<Live>(fence);
  const before = newest;
  block.bytes = aligned(bytes);
  block.before = before;
  block.after = null;
  if (before) before.after = block;
  newest = block;
  liveBlocks++;
  memory.fill(fence + FENCE, POISON, min(block.bytes, MOST_POISON));
  return open(fence, block.bytes);
}

/** JavaScript's writes are not checked as they happen, but they leave their trace. */
function checkMargins(block: Live): void {
  const start = changetype<usize>(block) + FENCE;
  for (let i: usize = 0; i < MARGIN; i++) {
    if (load<u8>(start - 1 - i) !== POISON) unreachable();
    if (load<u8>(start + block.bytes + i) !== POISON) unreachable();
  }
}

export function checkAllMargins(): void {
  for (let at = changetype<usize>(newest); at !== 0; at = changetype<usize>(changetype<Live>(at).before))
    checkMargins(changetype<Live>(at));
}

export function release(pointer: usize): void {
  if (pointer === 0) return;
  check(pointer - 1, 1, false);
  const block = changetype<Live>(pointer - FENCE);
  checkMargins(block);
  const before = block.before;
  const after = block.after;
  if (before) before.after = after;
  if (after) after.before = before;
  else newest = before;
  liveBlocks--;
  mark(pointer - MARGIN, block.bytes + 2 * MARGIN, FORBIDDEN);
  heap.release(pointer - FENCE);
}
