/* See widen_books in native/vorbis/encoder.c. */

#define long signed char
#include_next <books/coupled/res_books_51.h>
#undef long
