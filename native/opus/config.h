/* Included before every file of libopus: the floating-point build, with memory from our allocator. */

#include <stddef.h>

#define OPUS_BUILD
#define OPUS_EXPORT
#define VAR_ARRAYS
#define HAVE_LRINTF

/* A function of asm/opus/index.ts. */
#define KERNEL(name) __attribute__((import_module("kernels"), import_name(#name)))

/* States live in memory that the bindings own. Only custom modes allocate, and those are kept for good. */
#define OVERRIDE_OPUS_ALLOC
#define OVERRIDE_OPUS_REALLOC
#define OVERRIDE_OPUS_FREE
KERNEL(allocate) void *opus_alloc(size_t size);
#define opus_free(pointer) ((void)(pointer))
