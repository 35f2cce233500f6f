/* libvorbis's tables of functions name its decoder, which nothing calls. With these gone, so is all that led to them. */

#include "vorbis/codec.h"
#include "codec_internal.h"

const vorbis_func_floor floor0_exportbundle;

long REPLACE(oggpack_read)(oggpack_buffer *bits, int count) { __builtin_trap(); }
long REPLACE(vorbis_book_decode)(codebook *book, oggpack_buffer *bits) { __builtin_trap(); }
long REPLACE(vorbis_book_decodev_add)(codebook *book, float *to, oggpack_buffer *bits, int count) { __builtin_trap(); }
long REPLACE(vorbis_book_decodevs_add)(codebook *book, float *to, oggpack_buffer *bits, int count) { __builtin_trap(); }
int REPLACE(vorbis_book_init_decode)(codebook *book, const static_codebook *source) { __builtin_trap(); }
void REPLACE(mdct_backward)(mdct_lookup *plan, float *spectrum, float *samples) { __builtin_trap(); }
