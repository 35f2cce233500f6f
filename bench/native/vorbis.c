/* vorbis INPUT encode|decode RATE QUALITY: between stereo floats, one channel after the other, and an Ogg file. */

#include "driver.h"
#include <vorbis/vorbisenc.h>
#include <vorbis/vorbisfile.h>

static int rate;
static float quality;

static void encode(void) {
  vorbis_info info;
  vorbis_dsp_state dsp;
  vorbis_block block;
  ogg_stream_state stream;
  ogg_packet packet;
  ogg_page page;
  vorbis_info_init(&info);
  require(vorbis_encode_init_vbr(&info, 2, rate, quality) == 0, "vorbis_encode_init_vbr");
  vorbis_analysis_init(&dsp, &info);
  vorbis_block_init(&dsp, &block);
  ogg_stream_init(&stream, 1);
  long frames = input_size / 8;
  for (long at = 0, count = 1; count > 0; at += count) {
    count = frames - at < 1024 ? frames - at : 1024;
    float **planes = vorbis_analysis_buffer(&dsp, 1024);
    for (int i = 0; i < 2; i++) memcpy(planes[i], (float *)input + i * frames + at, 4 * count);
    vorbis_analysis_wrote(&dsp, count);
    while (vorbis_analysis_blockout(&dsp, &block) == 1) {
      vorbis_analysis(&block, &packet);
      ogg_stream_packetin(&stream, &packet);
      while (ogg_stream_pageout(&stream, &page)) {}
    }
  }
  ogg_stream_clear(&stream);
  vorbis_block_clear(&block);
  vorbis_dsp_clear(&dsp);
  vorbis_info_clear(&info);
}

static void decode(void) {
  OggVorbis_File file;
  float **planes;
  require(ov_open(fmemopen(input, input_size, "rb"), &file, NULL, 0) == 0, "ov_open");
  while (ov_read_float(&file, &planes, 4096, NULL) > 0) {}
  ov_clear(&file);
}

int main(int argc, char **argv) {
  require(argc == 5, "reading the arguments");
  load_input(argv[1]);
  rate = atoi(argv[3]);
  quality = atof(argv[4]) / 10;
  return serve(strcmp(argv[2], "encode") == 0 ? encode : decode);
}
