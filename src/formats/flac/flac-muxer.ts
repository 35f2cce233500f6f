// Writes native FLAC files. One whose header can be written again gets a seek table, and the whole of STREAMINFO.

import { pack } from '../../core/bytes.js';
import type { MuxerFormat } from '../../core/muxer.js';
import { writeBlocks } from './block-writer.js';
import { SeekTable } from './seek-table.js';

export const flacFormat: MuxerFormat = {
  options: ['tags', 'pictures', 'chapters'],
  create({ config, metadata, length: expected }) {
    const seekTable = new SeekTable(config.sampleRate, expected);
    return {
      header: (length, rewritable) =>
        pack('fLaC', ...writeBlocks(config, metadata, length, rewritable ? seekTable.bytes : undefined)),
      write: (packets) =>
        packets.map((packet) => {
          seekTable.add(packet);
          return packet.data;
        }),
      end: () => [],
    };
  },
};
