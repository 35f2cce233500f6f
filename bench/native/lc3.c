/* lc3 INPUT encode|decode RATE BYTES: one channel, 10 ms frames, 16-bit samples. */

#include "driver.h"
#include <lc3.h>

static lc3_encoder_t encoder;
static lc3_decoder_t decoder;
static int frame_size, frame_bytes;

static void encode(void) {
  uint8_t packet[400];
  for (size_t at = 0; at + 2 * frame_size <= input_size; at += 2 * frame_size)
    require(lc3_encode(encoder, LC3_PCM_FORMAT_S16, input + at, 1, frame_bytes, packet) == 0, "lc3_encode");
}

static void decode(void) {
  int16_t pcm[480];
  for (size_t at = 0; at < input_size; at += 2 + packet_size(at))
    require(lc3_decode(decoder, input + at + 2, packet_size(at), LC3_PCM_FORMAT_S16, pcm, 1) == 0, "lc3_decode");
}

int main(int argc, char **argv) {
  require(argc == 5, "reading the arguments");
  load_input(argv[1]);
  int rate = atoi(argv[3]);
  frame_size = lc3_frame_samples(10000, rate);
  frame_bytes = atoi(argv[4]);
  encoder = lc3_setup_encoder(10000, rate, 0, malloc(lc3_encoder_size(10000, rate)));
  decoder = lc3_setup_decoder(10000, rate, 0, malloc(lc3_decoder_size(10000, rate)));
  return serve(strcmp(argv[2], "encode") == 0 ? encode : decode);
}
