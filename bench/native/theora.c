/* theora INPUT decode: decodes packets, each after its 32-bit length, into planes of the caller's.
 * theora INPUT encode WIDTH HEIGHT: encodes 4:2:0 frames at quality 6. */

#include "driver.h"
#include <theora/theoradec.h>
#include <theora/theoraenc.h>

static th_info info;
static th_dec_ctx *decoder;
static size_t first_frame;
static uint8_t *picture;

static ogg_packet next_packet(size_t *at) {
  ogg_packet packet = {.packet = input + *at + 4, .b_o_s = *at == 0};
  packet.bytes = packet_size(*at) | packet_size(*at + 2) << 16;
  *at += 4 + packet.bytes;
  return packet;
}

static void decode(void) {
  for (size_t at = first_frame; at < input_size;) {
    ogg_packet packet = next_packet(&at);
    th_ycbcr_buffer planes;
    require(th_decode_packetin(decoder, &packet, NULL) >= 0, "th_decode_packetin");
    th_decode_ycbcr_out(decoder, planes);
    uint8_t *target = picture;
    for (th_img_plane *plane = planes; plane < planes + 3; plane++)
      for (int row = 0; row < plane->height; row++, target += plane->width)
        memcpy(target, plane->data + row * plane->stride, plane->width);
  }
}

static void encode(void) {
  th_enc_ctx *encoder = th_encode_alloc(&info);
  th_comment comment;
  ogg_packet packet;
  require(encoder != NULL, "th_encode_alloc");
  th_comment_init(&comment);
  while (th_encode_flushheader(encoder, &comment, &packet) > 0) continue;
  for (uint8_t *at = input; at < input + input_size;) {
    th_ycbcr_buffer planes;
    for (int i = 0; i < 3; i++) {
      int width = info.frame_width >> (i > 0), height = info.frame_height >> (i > 0);
      planes[i] = (th_img_plane){width, height, width, at};
      at += width * height;
    }
    require(th_encode_ycbcr_in(encoder, planes) == 0, "th_encode_ycbcr_in");
    while (th_encode_packetout(encoder, 0, &packet) > 0) continue;
  }
  th_encode_free(encoder);
}

int main(int argc, char **argv) {
  require(argc == 3 || argc == 5, "reading the arguments");
  load_input(argv[1]);
  th_info_init(&info);
  if (argc == 5) {
    info.frame_width = info.pic_width = atoi(argv[3]);
    info.frame_height = info.pic_height = atoi(argv[4]);
    info.fps_numerator = 25;
    info.fps_denominator = 1;
    info.quality = 38;
    return serve(encode);
  }
  th_comment comment;
  th_setup_info *setup = NULL;
  th_comment_init(&comment);
  for (int i = 0; i < 3; i++) {
    ogg_packet packet = next_packet(&first_frame);
    require(th_decode_headerin(&info, &comment, &setup, &packet) > 0, "th_decode_headerin");
  }
  decoder = th_decode_alloc(&info, setup);
  picture = malloc(3 * info.frame_width * info.frame_height);
  require(decoder && picture, "th_decode_alloc");
  return serve(decode);
}
