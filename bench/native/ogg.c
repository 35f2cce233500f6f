/* ogg INPUT pages|packets: finds and checks the pages of a file, and perhaps takes their packets out. */

#include "driver.h"
#include <ogg/ogg.h>

static int wants_packets;

static void work(void) {
  ogg_sync_state sync;
  ogg_stream_state stream;
  ogg_page page;
  ogg_packet packet;
  long found = 0;
  ogg_sync_init(&sync);
  ogg_stream_init(&stream, 1);
  for (size_t at = 0, size; at < input_size; at += size) {
    size = input_size - at < 65536 ? input_size - at : 65536;
    memcpy(ogg_sync_buffer(&sync, size), input + at, size);
    ogg_sync_wrote(&sync, size);
    while (ogg_sync_pageout(&sync, &page) == 1) {
      found += !wants_packets;
      if (wants_packets && ogg_stream_pagein(&stream, &page) == 0)
        while (ogg_stream_packetout(&stream, &packet) == 1) found++;
    }
  }
  require(found > 0, "reading the stream");
  ogg_stream_clear(&stream);
  ogg_sync_clear(&sync);
}

int main(int argc, char **argv) {
  require(argc == 3, "reading the arguments");
  load_input(argv[1]);
  wants_packets = strcmp(argv[2], "packets") == 0;
  return serve(work);
}
