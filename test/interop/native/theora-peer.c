/* theora-peer FRAME_WIDTH FRAME_HEIGHT WIDTH HEIGHT X Y FORMAT QUALITY BITRATE SPEED DUPLICATES VP3
 * Encodes whole raw frames from standard input to Ogg. Every seventh is followed by DUPLICATES of it. */

#include <stdio.h>
#include <stdlib.h>
#include <theora/theoraenc.h>

static ogg_stream_state stream;

static void put(ogg_packet *packet) {
  ogg_page page;
  ogg_stream_packetin(&stream, packet);
  while (ogg_stream_flush(&stream, &page)) {
    fwrite(page.header, 1, page.header_len, stdout);
    fwrite(page.body, 1, page.body_len, stdout);
  }
}

int main(int argc, char **argv) {
  int n[12];
  if (argc != 13) return 2;
  for (int i = 0; i < 12; i++) n[i] = atoi(argv[i + 1]);
  th_info info;
  th_info_init(&info);
  info.frame_width = n[0], info.frame_height = n[1], info.pic_width = n[2], info.pic_height = n[3];
  info.pic_x = n[4], info.pic_y = n[5], info.pixel_fmt = n[6], info.quality = n[7], info.target_bitrate = n[8];
  info.fps_numerator = 25, info.fps_denominator = 1;
  th_enc_ctx *encoder = th_encode_alloc(&info);
  if (!encoder) return 1;
  th_encode_ctl(encoder, TH_ENCCTL_SET_SPLEVEL, &n[9], sizeof(int));
  th_encode_ctl(encoder, TH_ENCCTL_SET_VP3_COMPATIBLE, &n[11], sizeof(int));

  th_comment comment;
  ogg_packet packet;
  th_comment_init(&comment);
  th_comment_add(&comment, "TITLE=From libtheora");
  ogg_stream_init(&stream, 7);
  while (th_encode_flushheader(encoder, &comment, &packet) > 0) put(&packet);

  th_ycbcr_buffer planes;
  for (int i = 0; i < 3; i++) {
    int width = n[0] >> (i > 0 && n[6] != TH_PF_444), height = n[1] >> (i > 0 && n[6] == TH_PF_420);
    planes[i] = (th_img_plane){width, height, width, malloc(width * height)};
  }
  for (int count = 1, next = getchar(); next != EOF; count++) {
    ungetc(next, stdin);
    for (int i = 0; i < 3; i++)
      if (fread(planes[i].data, planes[i].width * planes[i].height, 1, stdin) != 1) return 1;
    next = getchar();
    if (count % 7 == 0) th_encode_ctl(encoder, TH_ENCCTL_SET_DUP_COUNT, &n[10], sizeof(int));
    if (th_encode_ycbcr_in(encoder, planes) != 0) return 1;
    while (th_encode_packetout(encoder, next == EOF, &packet) > 0) put(&packet);
  }
  return 0;
}
