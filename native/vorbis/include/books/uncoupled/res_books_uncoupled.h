/* See widen_books in native/vorbis/encoder.c. */

#define long signed char
#include_next <books/uncoupled/res_books_uncoupled.h>
#undef long
