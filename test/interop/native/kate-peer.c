/* kate-peer FILE SERIAL: prints what libkate reads from that stream, with a zero byte after each field. */

#include <kate/oggkate.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  FILE *file = fopen(argv[1], "rb");
  ogg_sync_state sync;
  ogg_stream_state stream;
  ogg_page page;
  ogg_packet packet;
  kate_state kate;
  ogg_sync_init(&sync);
  ogg_stream_init(&stream, atoi(argv[2]));
  kate_high_decode_init(&kate);
  ogg_sync_wrote(&sync, fread(ogg_sync_buffer(&sync, 1 << 24), 1, 1 << 24, file));
  while (ogg_sync_pageout(&sync, &page) > 0) {
    ogg_stream_pagein(&stream, &page);
    while (ogg_stream_packetout(&stream, &packet) > 0) {
      const kate_event *event = NULL;
      kate_packet wrapped;
      kate_packet_wrap(&wrapped, packet.bytes, packet.packet);
      int result = kate_high_decode_packetin(&kate, &wrapped, &event);
      if (result < 0) return 1;
      double paged = kate_granule_time(kate.ki, packet.granulepos);
      if (event) printf("%g %g %g %s%c", paged, event->start_time, event->end_time, event->text, 0);
      if (result == 1) printf("%g end %s %s", paged, kate.ki->language, kate.ki->category);
    }
  }
  return 0;
}
