/* Debian's libopus, for the tests. Records come on standard input: a length, a frame size, an FEC flag and
 * the bytes. Each is answered with a count of 32-bit numbers, a count of bytes, and then both.
 *
 *   decode RATE CHANNELS [STREAMS COUPLED]    the first record is then the mapping, or the demixing matrix
 *   custom-encode|custom-decode RATE CHANNELS FRAME_SIZE
 *   inspect */

#include <opus/opus_custom.h>
#include <opus/opus_projection.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct { int length, frames, fec; } record;
static unsigned char bytes[1 << 20];
static opus_int16 pcm[1 << 21];

static int next(void) {
  return fread(&record, sizeof record, 1, stdin) == 1 && fread(bytes, 1, record.length, stdin) == (size_t)record.length;
}

static void answer(const int *numbers, int count, const void *data, int size) {
  fwrite((int[]){count, size < 0 ? 0 : size}, 4, 2, stdout);
  fwrite(numbers, 4, count, stdout);
  if (size > 0) fwrite(data, 1, size, stdout);
}

#define DECODE_ALL(decode, ctl, state)                                                                       \
  for (void *decoder = state; next();) {                                                                     \
    int result[2] = {decode(decoder, record.length ? bytes : 0, record.length, pcm, record.frames, record.fec)}; \
    ctl(decoder, OPUS_GET_FINAL_RANGE((opus_uint32 *)result + 1));                                           \
    answer(result, 2, pcm, 2 * channels * result[0]);                                                        \
  }

static void decode(int rate, int channels, int streams, int coupled) {
  if (streams == 0) {
    DECODE_ALL(opus_decode, opus_decoder_ctl, opus_decoder_create(rate, channels, 0))
  } else if (next() && record.length == channels) {
    DECODE_ALL(opus_multistream_decode, opus_multistream_decoder_ctl,
               opus_multistream_decoder_create(rate, channels, streams, coupled, bytes, 0))
  } else {
    DECODE_ALL(opus_projection_decode, opus_projection_decoder_ctl,
               opus_projection_decoder_create(rate, channels, streams, coupled, bytes, record.length, 0))
  }
}

static void custom(int encodes, int rate, int channels, int frames) {
  OpusCustomMode *mode = opus_custom_mode_create(rate, frames, 0);
  OpusCustomEncoder *encoder = opus_custom_encoder_create(mode, channels, 0);
  OpusCustomDecoder *decoder = opus_custom_decoder_create(mode, channels, 0);
  while (next()) {
    int size = encodes ? opus_custom_encode(encoder, (opus_int16 *)bytes, frames, (unsigned char *)pcm, record.frames)
                       : 2 * channels * opus_custom_decode(decoder, bytes, record.length, pcm, frames);
    answer(0, 0, pcm, size);
  }
}

static void inspect(void) {
  while (next()) {
    int offset = 0, count = opus_packet_parse(bytes, record.length, 0, 0, pcm, &offset);
    int facts[] = {count, count > 0 ? offset : 0, opus_packet_get_bandwidth(bytes),
                   opus_packet_get_nb_channels(bytes), opus_packet_get_samples_per_frame(bytes, 16000),
                   opus_packet_get_nb_frames(bytes, record.length),
                   opus_packet_get_nb_samples(bytes, record.length, 12000)};
    answer(facts, 7, pcm, 2 * count);
  }
}

int main(int argc, char **argv) {
  int numbers[4] = {0};
  for (int i = 2; i < argc && i < 6; i++) numbers[i - 2] = atoi(argv[i]);
  if (strcmp(argv[1], "decode") == 0) decode(numbers[0], numbers[1], numbers[2], numbers[3]);
  else if (strcmp(argv[1], "inspect") == 0) inspect();
  else custom(strcmp(argv[1], "custom-encode") == 0, numbers[0], numbers[1], numbers[2]);
  return 0;
}
