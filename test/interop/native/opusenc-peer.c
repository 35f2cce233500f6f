/* opusenc-peer OUT RATE CHANNELS FAMILY [LINK_SAMPLES]: encodes floats from standard input with libopusenc,
 * and starts a new link, with its number as the title, after so many samples. */

#include <opusenc.h>
#include <stdio.h>
#include <stdlib.h>

static OggOpusComments *titled(int link) {
  char title[16];
  OggOpusComments *comments = ope_comments_create();
  snprintf(title, sizeof title, "%d", link);
  ope_comments_add(comments, "TITLE", title);
  return comments;
}

int main(int argc, char **argv) {
  int channels = atoi(argv[3]), link_samples = argc > 5 ? atoi(argv[5]) : 0, error, link = 0;
  OggOpusEnc *encoder = ope_encoder_create_file(argv[1], titled(0), atoi(argv[2]), channels, atoi(argv[4]), &error);
  if (!encoder) return fputs(ope_strerror(error), stderr), 1;
  float frame[255];
  for (long count = 0; fread(frame, sizeof(float), channels, stdin) == (size_t)channels; count++) {
    if (link_samples && count && count % link_samples == 0) ope_encoder_chain_current(encoder, titled(++link));
    ope_encoder_write_float(encoder, frame, 1);
  }
  return ope_encoder_drain(encoder) != OPE_OK;
}
