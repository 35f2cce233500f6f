/* vorbisfile-peer FILE CALL ARGUMENT ...: makes each call of libvorbisfile, and prints the results as JSON.
 * vorbisfile-peer FILE: writes all its samples as floats. */

#include <stdlib.h>
#include <string.h>
#include <vorbis/vorbisfile.h>

#define WITH_ARGUMENT(name) if (strcmp(call, #name) == 0) printf("%.17g", (double)name(file, argument));
#define PLAIN(name) if (strcmp(call, #name) == 0) printf("%.17g", (double)name(file));

static void answer(OggVorbis_File *file, const char *call, double argument) {
  WITH_ARGUMENT(ov_bitrate) WITH_ARGUMENT(ov_serialnumber)
  WITH_ARGUMENT(ov_raw_total) WITH_ARGUMENT(ov_pcm_total) WITH_ARGUMENT(ov_time_total)
  WITH_ARGUMENT(ov_raw_seek) WITH_ARGUMENT(ov_pcm_seek) WITH_ARGUMENT(ov_pcm_seek_page)
  WITH_ARGUMENT(ov_time_seek) WITH_ARGUMENT(ov_time_seek_page)
  WITH_ARGUMENT(ov_raw_seek_lap) WITH_ARGUMENT(ov_pcm_seek_lap) WITH_ARGUMENT(ov_pcm_seek_page_lap)
  WITH_ARGUMENT(ov_time_seek_lap) WITH_ARGUMENT(ov_time_seek_page_lap)
  PLAIN(ov_streams) PLAIN(ov_seekable) PLAIN(ov_pcm_tell) PLAIN(ov_time_tell) PLAIN(ov_bitrate_instant)
  if (strcmp(call, "ov_info") == 0) {
    vorbis_info *info = ov_info(file, argument);
    if (!info) printf("null");
    else
      printf("[%d,%ld,%ld,%ld,%ld,%d]", info->channels, info->rate, info->bitrate_upper, info->bitrate_nominal,
             info->bitrate_lower, ov_comment(file, argument)->comments);
  }
  /* The floats of the first and the last channel, for so many samples. */
  if (strcmp(call, "ov_read_float") == 0) {
    float **planes;
    printf("[0");
    for (long count, left = argument; left > 0 && (count = ov_read_float(file, &planes, left, NULL)) > 0; left -= count)
      for (int i = 0; i < count; i++) printf(",%.9g,%.9g", planes[0][i], planes[ov_info(file, -1)->channels - 1][i]);
    printf("]");
  }
  /* The digits of the argument are the word's size, the sign and the byte order. */
  if (strcmp(call, "ov_read") == 0) {
    unsigned char bytes[8192];
    int form = argument, link = -1;
    long count = ov_read(file, (char *)bytes, sizeof bytes, form % 10, form / 100, form / 10 % 10, &link);
    printf("[%ld,%d", count, link);
    for (int i = 0; i < count && i < 24; i++) printf(",%d", bytes[i]);
    printf("]");
  }
}

int main(int argc, char **argv) {
  OggVorbis_File file;
  int error = ov_fopen(argv[1], &file);
  if (error) return printf("[%d]", error), 0;
  if (argc == 2) {
    float **planes;
    for (long count; (count = ov_read_float(&file, &planes, 4096, NULL)) != 0;)
      for (int i = 0; i < count; i++)
        for (int channel = 0; channel < ov_info(&file, -1)->channels; channel++) fwrite(planes[channel] + i, 4, 1, stdout);
    return 0;
  }
  printf("[0");
  for (int i = 2; i < argc; i += 2) printf(","), answer(&file, argv[i], atof(argv[i + 1]));
  printf("]");
}
