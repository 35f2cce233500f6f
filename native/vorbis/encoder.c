/* What the module exports. bindings/vorbis/encoder.ts is the other side. */

#include "memory.h"
#include "vorbis/vorbisenc.h"
#include "codec_internal.h"
#include <string.h>

typedef struct {
  Owned memory;
  vorbis_info info;
  vorbis_dsp_state dsp;
  vorbis_block block;
} Encoder;

typedef struct {
  double channels, sample_rate, coupled;
  /* A bitrate above 0 picks the tuning, and else the quality does. */
  double quality, tuning_bitrate;
  double managed, average, least, most, damping, reservoir_bias;
  /* 0 for libvorbis's choice. */
  double reservoir_bits, lowpass_khz, impulse_tuning;
} Settings;

typedef struct {
  double granule;
  unsigned char *bytes;
  int length;
} Packet;

static Packet packets[2];

int encoder_size(void) { return sizeof(Encoder); }

/* Makes the memory an encoder that has not started. */
void encoder_init(Encoder *encoder) { encoder->memory = (Owned){&encoder->memory, &encoder->memory}; }

void encoder_stop(Encoder *encoder) { free_all(&encoder->memory); }

static long *widened(const void *numbers, long count) {
  long *wide = malloc(count * sizeof(long));
  for (long i = 0; i < count; i++) wide[i] = ((const signed char *)numbers)[i];
  return wide;
}

/* The tables of all books are compiled as bytes, in a quarter of the space. Those in use get their type back. */
static void widen_books(codec_setup_info *setup) {
  for (int i = 0; i < setup->books; i++) {
    static_codebook *book = memcpy(malloc(sizeof *book), setup->book_param[i], sizeof *book);
    book->lengthlist = widened(book->lengthlist, book->entries);
    if (book->maptype == 1) book->quantlist = widened(book->quantlist, _book_maptype1_quantvals(book));
    setup->book_param[i] = book;
  }
}

static int choose_tuning(vorbis_info *info, const Settings *settings) {
  /* The tunings for one channel serve for any number that are not coupled. */
  int channels = settings->coupled ? settings->channels : 1;
  long bitrate = settings->tuning_bitrate * channels / settings->channels;
  int error = settings->tuning_bitrate > 0
                  ? vorbis_encode_setup_managed(info, channels, settings->sample_rate, -1, bitrate, -1)
                  : vorbis_encode_setup_vbr(info, channels, settings->sample_rate, settings->quality);
  info->channels = settings->channels;
  return error;
}

/* Returns the first and the third header, or 0 if libvorbis has no tuning for the settings. */
Packet *encoder_start(Encoder *encoder, Settings *settings) {
  vorbis_info *info = &encoder->info;
  owner = &encoder->memory;
  vorbis_info_init(info);
  if (choose_tuning(info, settings)) return 0;
  codec_setup_info *setup = info->codec_setup;
  setup->hi.managed = settings->managed;
  setup->hi.bitrate_av = settings->average;
  setup->hi.bitrate_min = settings->least;
  setup->hi.bitrate_max = settings->most;
  setup->hi.bitrate_av_damp = settings->damping;
  setup->hi.bitrate_reservoir_bias = settings->reservoir_bias;
  setup->hi.impulse_noisetune = settings->impulse_tuning;
  if (settings->lowpass_khz) setup->hi.lowpass_kHz = settings->lowpass_khz;
  if (vorbis_encode_setup_init(info)) return 0;
  if (settings->managed) {
    long bitrate = settings->tuning_bitrate > 0 ? settings->tuning_bitrate : info->bitrate_nominal;
    setup->bi.reservoir_bits = settings->reservoir_bits ? settings->reservoir_bits : 2 * bitrate;
    if (setup->bi.reservoir_bits <= 0) return 0;
  }
  widen_books(setup);
  vorbis_analysis_init(&encoder->dsp, info);
  vorbis_block_init(&encoder->dsp, &encoder->block);

  ogg_packet headers[3];
  vorbis_analysis_headerout(&encoder->dsp, &(vorbis_comment){0}, headers, headers + 1, headers + 2);
  for (int i = 0; i < 2; i++) packets[i] = (Packet){0, headers[2 * i].packet, headers[2 * i].bytes};
  return packets;
}

/* Where the next samples of each channel go. */
float **encoder_buffer(Encoder *encoder, int frames) {
  owner = &encoder->memory;
  return vorbis_analysis_buffer(&encoder->dsp, frames);
}

/* No frames end the stream. */
void encoder_wrote(Encoder *encoder, int frames) {
  owner = &encoder->memory;
  vorbis_analysis_wrote(&encoder->dsp, frames);
}

/* Returns 0 when more samples are needed. */
Packet *encoder_next(Encoder *encoder) {
  ogg_packet packet;
  owner = &encoder->memory;
  if (vorbis_analysis_blockout(&encoder->dsp, &encoder->block) != 1) return 0;
  vorbis_analysis(&encoder->block, 0);
  vorbis_bitrate_addblock(&encoder->block);
  vorbis_bitrate_flushpacket(&encoder->dsp, &packet);
  packets[0] = (Packet){packet.granulepos, packet.packet, packet.bytes};
  return packets;
}
