// The allocator of every module. Freed blocks wait in a list per size class and are never merged:
// codecs ask for the same few sizes again and again, so memory levels off.

import { View } from './views';

/** Addresses stay below 2^31, so JavaScript reads them as positive numbers. */
const MAX_PAGES = 32767;
const MAX_BLOCK: usize = 1 << 30;
const HEADER: usize = 16;

@unmanaged
class Block {
  sizeClass: i32;
  nextFree: usize;
}

/** Eight classes for each power of two. */
const freeLists = changetype<View<usize>>(memory.data(32 * 8 * 4, 16));
let top: usize = 0;

/** Makes memory reach `end`. It grows by a quarter at least, as each growth costs the host new views. */
function reach(end: usize): bool {
  const present = memory.size();
  const missing = i32((end + 0xffff) >>> 16) - present;
  if (missing <= 0) return true;
  if (present + missing > MAX_PAGES) return false;
  const generous = min(max(missing, present >> 2), MAX_PAGES - present);
  return memory.grow(generous) >= 0 || memory.grow(missing) >= 0;
}

/** Returns `bytes` of uncleared memory, aligned to 16, or 0 when there is no room. */
export function allocate(bytes: usize): usize {
  if (bytes > MAX_BLOCK) return 0;
  const last = max(i32(bytes + HEADER) - 1, 128);
  const shift = 28 - clz(last);
  const eighths = last >>> shift;
  const sizeClass = shift * 8 + eighths - 8;

  let address = freeLists[sizeClass];
  if (address !== 0) {
    freeLists[sizeClass] = changetype<Block>(address).nextFree;
    return address + HEADER;
  }
  address = top !== 0 ? top : (__heap_base + 15) & ~15;
  const end = address + usize((eighths + 1) << shift);
  // Vector kernels may read a little past the last block.
  if (!reach(end + 256)) return 0;
  top = end;
  changetype<Block>(address).sizeClass = sizeClass;
  return address + HEADER;
}

export function release(pointer: usize): void {
  if (pointer === 0) return;
  const block = changetype<Block>(pointer - HEADER);
  block.nextFree = freeLists[block.sizeClass];
  freeLists[block.sizeClass] = pointer - HEADER;
}
