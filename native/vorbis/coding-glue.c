/* The fitting of floors and the writing of residues, in terms of the kernels. */

#include "vorbis/codec.h"
#include "codec_internal.h"

KERNEL(sumForFit) void sum_for_fit(const float *mask, const float *levels, float slack, int first, int last, int *sums);

/* A fit is its two ends and twelve sums. */
int REPLACE(accumulate_fit)(const float *mask, const float *levels, int first, int last, int *fit, int lines,
                            vorbis_info_floor1 *tuning) {
  fit[0] = first;
  fit[1] = last;
  sum_for_fit(mask, levels, tuning->twofitatten, first, last < lines ? last : lines - 1, fit + 2);
  return fit[7];
}

KERNEL(lineError)
float line_error(const float *mask, const float *levels, float slack, int width, int start, int rise, float over,
                 float under);

/* Whether a line has to be split. The mean error counts only where no single error could make it too large. */
int REPLACE(inspect_error)(int x0, int x1, int y0, int y1, const float *mask, const float *levels,
                           vorbis_info_floor1 *tuning) {
  int width = x1 - x0;
  float over = tuning->maxover, under = tuning->maxunder, worst = over > under ? over : under;
  float error = line_error(mask + x0, levels + x0, tuning->twofitatten, width, y0, y1 - y0, over, under);
  if (worst * worst / width > tuning->maxerr) return error == __builtin_inff();
  return __builtin_floorf(error / width) > tuning->maxerr;
}

KERNEL(drawHeights) void draw_heights(int *heights, int count, int width, int start, int rise);

void REPLACE(render_line0)(int lines, int x0, int x1, int y0, int y1, int *heights) {
  draw_heights(heights + x0, (x1 < lines ? x1 : lines) - x0, x1 - x0, y0, y1 - y0);
}

/* See asm/vorbis/encoder/residue.ts. */
typedef struct {
  int dimensions, side, least, step;
  const ogg_uint32_t *codes;
  const long *lengths;
} Lattice;

KERNEL(writeVectors) int write_vectors(const Lattice *book, int *values, int count, unsigned char *bytes, int *position);

int ORIGINAL(_encodepart)(oggpack_buffer *bits, int *values, int count, codebook *book, long *training);

/* The result would only feed statistics. */
int REPLACE(_encodepart)(oggpack_buffer *bits, int *values, int count, codebook *book, long *training) {
  const Lattice lattice = {book->dim, book->quantvals, book->minval, book->delta, book->codelist, book->c->lengthlist};
  for (int at = 0; at + book->dim <= count;) {
    long needed = bits->endbyte + 4 * count + 16;
    if (bits->storage < needed) bits->buffer = realloc(bits->buffer, bits->storage = needed);
    int position = 8 * bits->endbyte + bits->endbit;
    at += write_vectors(&lattice, values + at, count - at, bits->buffer, &position);
    bits->endbyte = position >> 3;
    bits->endbit = position & 7;
    bits->ptr = bits->buffer + bits->endbyte;
    if (at + book->dim > count) break;
    /* libvorbis searches the book for the nearest point that has a code. */
    ORIGINAL(_encodepart)(bits, values + at, book->dim, book, training);
    at += book->dim;
  }
  return 0;
}
