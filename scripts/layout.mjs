// The memory of a module that joins C and AssemblyScript: C's stack and data, then the kernels' data,
// then the heap. Pages that are never touched cost nothing.

export const STACK_BYTES = 640 * 1024;
export const KERNEL_BASE = 1536 * 1024;
export const INITIAL_BYTES = KERNEL_BASE + 512 * 1024;
export const MAX_BYTES = 2 ** 31 - 2 ** 16;
