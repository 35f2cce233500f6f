/* Included before every file of libvorbis. */

#include "glue.h"
#include <alloca.h>
#include <stdlib.h>

/* See memory.c. */
void *owned_malloc(size_t bytes);
void *owned_calloc(size_t count, size_t size);
void *owned_realloc(void *old, size_t bytes);
void owned_free(void *memory);
#define malloc owned_malloc
#define calloc owned_calloc
#define realloc owned_realloc
#define free owned_free

#define exit(status) __builtin_trap()
