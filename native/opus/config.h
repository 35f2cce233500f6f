/* Included before every file of libopus: the floating-point build, with memory from our allocator. */

#include "glue.h"
#include <stddef.h>

#define OPUS_BUILD
#define OPUS_EXPORT
#define VAR_ARRAYS
#define HAVE_LRINTF

/* States live in memory that the bindings own. Only custom modes allocate, and those are kept for good. */
#define OVERRIDE_OPUS_ALLOC
#define OVERRIDE_OPUS_REALLOC
#define OVERRIDE_OPUS_FREE
KERNEL(allocate) void *opus_alloc(size_t size);
#define opus_free(pointer) ((void)(pointer))

/* WebAssembly has 64-bit registers, which libopus concludes only from 64-bit pointers. */
#include "arch.h"
#undef OPUS_FAST_INT64
#define OPUS_FAST_INT64 1

/* The same rounding as lrintf's, in a form that the compiler can vectorise: adding 1.5 * 2^23 leaves the
 * nearest integer in a float's low bits. */
#include "float_cast.h"
static inline opus_int16 round_to_short(float sample) {
  float scaled = MIN32(MAX32(sample * 32768, -32768), 32767);
  union {
    float value;
    opus_int32 bits;
  } sum = {scaled + 12582912};
  return (opus_int16)sum.bits;
}
#define FLOAT2INT16 round_to_short
