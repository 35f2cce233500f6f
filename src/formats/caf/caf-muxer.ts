// Writes files in Apple's Core Audio Format.

import { readAlacConfig } from '../../codecs/alac/head.js';
import { codingOf } from '../../codecs/pcm/coding.js';
import { type Bytes, packBigEndian } from '../../core/bytes.js';
import type { Muxer, MuxerFormat, MuxerSetup } from '../../core/muxer.js';
import { endOf, fullDuration } from '../../core/packet.js';
import { recoded } from '../../pcm/recoding.js';
import { chunk, describeCoded, describePcm, metadataChunks } from './chunk-writer.js';
import { writeTable } from './packet-table.js';

const EDIT_COUNT_BYTES = 4;
const AAC_FRAMES = 1024;

/** Without `dataBytes`, the audio has the size -1, which means that it runs to the end of the file. */
function headerOf(described: Uint8Array, tagged: Uint8Array, dataBytes: number | undefined): Bytes {
  const size =
    dataBytes === undefined ? new Uint8Array(8).fill(255) : ([8, EDIT_COUNT_BYTES + dataBytes] as const);
  return packBigEndian('caff', [2, 1], [2, 0], described, tagged, 'data', size, [EDIT_COUNT_BYTES, 0]);
}

function pcmMuxer({ config, metadata }: MuxerSetup<unknown>): Muxer {
  const { kind, blockBytes } = codingOf(config);
  const [described, tagged] = [describePcm(config), metadataChunks(metadata, config.sampleRate)];
  return {
    header: (length) => headerOf(described, tagged, length && length * blockBytes),
    write: (packets) =>
      packets.map(({ data }) => (kind === 'unsigned' ? recoded('flipSignBits', data, 1) : data)),
    end: () => [],
  };
}

/** The packet table follows the audio, and can be found only through the audio's size. So a pipe has to wait for the end. */
function packetMuxer({ config, metadata }: MuxerSetup<unknown>): Muxer {
  const tagged = metadataChunks(metadata, config.sampleRate);
  const alacFrames = config.codec === 'alac' ? readAlacConfig(config.description).maxFrameSize : undefined;
  const sizes: number[] = [];
  const durations: number[] = [];
  let packetFrames = alacFrames ?? AAC_FRAMES;
  let dataBytes: number | undefined;
  let validFrames = 0;
  return {
    needsEnd: true,
    header: () => headerOf(describeCoded(config, packetFrames), tagged, dataBytes),
    write: (packets) =>
      packets.map((packet) => {
        sizes.push(packet.data.length);
        durations.push(fullDuration(packet));
        validFrames = Math.max(validFrames, endOf(packet));
        return packet.data;
      }),
    end() {
      const usual = alacFrames ?? durations[0] ?? AAC_FRAMES;
      // Only the last packet may be short without the table stating each duration.
      const varies = durations.some((duration, i) => duration !== usual && i < durations.length - 1);
      const frames = varies ? durations.reduce((sum, each) => sum + each) : usual * sizes.length;
      const primingFrames = Math.min(config.delay ?? 0, frames);
      const counts = { validFrames, primingFrames, remainderFrames: frames - primingFrames - validFrames };
      packetFrames = varies ? 0 : usual;
      dataBytes = sizes.reduce((sum, size) => sum + size, 0);
      return [chunk('pakt', writeTable(sizes, counts, varies ? durations : undefined))];
    },
  };
}

const hasPacketTable = (codec: string) => codec === 'alac' || codec === 'aac';

export const cafFormat: MuxerFormat = {
  options: ['tags', 'chapters'],
  trims: (codec) => ({ start: hasPacketTable(codec), end: hasPacketTable(codec) }),
  trimsOnlyEnds: true,
  create: (setup) => (hasPacketTable(setup.config.codec) ? packetMuxer : pcmMuxer)(setup),
};
