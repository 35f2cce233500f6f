/* See widen_books in native/vorbis/encoder.c. */

#define long signed char
#include_next <books/floor/floor_books.h>
#undef long
