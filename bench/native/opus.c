/* opus INPUT encode|decode RATE CHANNELS BITRATE voip|audio: 20 ms frames, complexity 10, 16-bit samples. */

#include "driver.h"
#include <opus/opus.h>

static OpusEncoder *encoder;
static OpusDecoder *decoder;
static int frame_size, frame_bytes;

static void encode(void) {
  uint8_t packet[1276];
  for (size_t at = 0; at + frame_bytes <= input_size; at += frame_bytes)
    require(opus_encode(encoder, (int16_t *)(input + at), frame_size, packet, sizeof packet) > 0, "opus_encode");
}

static void decode(void) {
  int16_t pcm[2 * 960];
  for (size_t at = 0; at < input_size; at += 2 + packet_size(at))
    require(opus_decode(decoder, input + at + 2, packet_size(at), pcm, frame_size, 0) > 0, "opus_decode");
}

int main(int argc, char **argv) {
  require(argc == 7, "reading the arguments");
  load_input(argv[1]);
  int rate = atoi(argv[3]), channels = atoi(argv[4]);
  frame_size = rate / 50;
  frame_bytes = 2 * channels * frame_size;
  int application = strcmp(argv[6], "voip") == 0 ? OPUS_APPLICATION_VOIP : OPUS_APPLICATION_AUDIO;
  encoder = opus_encoder_create(rate, channels, application, NULL);
  decoder = opus_decoder_create(rate, channels, NULL);
  opus_encoder_ctl(encoder, OPUS_SET_BITRATE(atoi(argv[5])));
  opus_encoder_ctl(encoder, OPUS_SET_COMPLEXITY(10));
  return serve(strcmp(argv[2], "encode") == 0 ? encode : decode);
}
