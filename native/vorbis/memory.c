/* libvorbis's allocator. libvorbis checks no allocation, so a failure traps, which the bindings turn into an error.
 * Each encoder knows its blocks, and so is freed whole from whatever state that leaves. */

#include "memory.h"
#include <string.h>

KERNEL(allocate) Owned *allocate(size_t bytes);
KERNEL(release) void release(Owned *block);

Owned *owner;

void *owned_malloc(size_t bytes) {
  /* Kernels touch up to a vector past the end. */
  Owned *block = allocate(sizeof(Owned) + bytes + 16);
  if (!block) __builtin_trap();
  *block = (Owned){owner, owner->after, bytes};
  owner->after = owner->after->before = block;
  return block + 1;
}

void *owned_calloc(size_t count, size_t size) { return memset(owned_malloc(count * size), 0, count * size); }

void owned_free(void *memory) {
  if (!memory) return;
  Owned *block = (Owned *)memory - 1;
  block->before->after = block->after;
  block->after->before = block->before;
  release(block);
}

/* Packets grow in small steps, so a block that grows gets room to spare. */
void *owned_realloc(void *old, size_t bytes) {
  size_t had = old ? ((Owned *)old - 1)->bytes : 0;
  if (old && bytes <= had) return old;
  void *memory = memcpy(owned_malloc(bytes + bytes / 4), old, had);
  owned_free(old);
  return memory;
}

void free_all(Owned *ring) {
  while (ring->after != ring) owned_free(ring->after + 1);
}
