const CACHE_LINE = 64;

const sink = memory.data(4, 4);

/**
 * Brings memory into the cache. When many streams take turns, a state is far away at each frame. Asked for all at
 * once, its lines arrive side by side, where a codec would wait for one after another. Wasm has no prefetch, so
 * these are loads whose result goes nowhere.
 */
export function preload(address: usize, bytes: usize): void {
  let any = 0;
  const end = address + bytes;
  for (; address + 3 * CACHE_LINE < end; address += 4 * CACHE_LINE) {
    any |= load<u8>(address) | load<u8>(address, CACHE_LINE);
    any |= load<u8>(address, 2 * CACHE_LINE) | load<u8>(address, 3 * CACHE_LINE);
  }
  for (; address < end; address += CACHE_LINE) any |= load<u8>(address);
  store<i32>(sink, any);
}
