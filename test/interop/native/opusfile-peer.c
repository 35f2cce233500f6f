/* opusfile-peer FILE facts: prints what libopusfile says of a file, as JSON.
 * opusfile-peer FILE float|stereo|short GAIN_TYPE GAIN_OFFSET START: writes its samples from START on. */

#include <opusfile.h>
#include <stdlib.h>
#include <string.h>

static void print_facts(OggOpusFile *file) {
  printf("[");
  for (int i = -1; i < op_link_count(file); i++) {
    const OpusHead *head = op_head(file, i);
    printf("%s[%u,%d,%lld,%lld,%d,%u,%u,%d,%d,%d,%d,%d]", i < 0 ? "" : ",", op_serialno(file, i),
           op_channel_count(file, i), (long long)op_raw_total(file, i), (long long)op_pcm_total(file, i),
           op_bitrate(file, i), head->pre_skip, head->input_sample_rate, head->output_gain, head->mapping_family,
           head->stream_count, head->coupled_count, op_tags(file, i)->comments);
  }
  printf("]");
}

int main(int argc, char **argv) {
  int error, count, link;
  OggOpusFile *file = op_open_file(argv[1], &error);
  if (!file) return printf("%d", error), 0;
  if (argc == 3) return print_facts(file), 0;
  op_set_gain_offset(file, atoi(argv[3]), atoi(argv[4]));
  op_set_dither_enabled(file, 0);
  if (atoi(argv[5])) op_pcm_seek(file, atoi(argv[5]));
  static float pcm[8 * 5760];
  int stereo = strcmp(argv[2], "stereo") == 0, shorts = strcmp(argv[2], "short") == 0;
  do {
    count = stereo   ? op_read_float_stereo(file, pcm, 8 * 5760)
            : shorts ? op_read(file, (opus_int16 *)pcm, 8 * 5760, &link)
                     : op_read_float(file, pcm, 8 * 5760, &link);
    if (count > 0) fwrite(pcm, shorts ? 2 : 4, count * (stereo ? 2 : op_channel_count(file, link)), stdout);
  } while (count > 0 || count == OP_HOLE);
  return count < 0;
}
