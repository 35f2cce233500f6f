import type { Muxer, MuxerSetup } from '../../core/muxer.js';
import type { Packet } from '../../core/packet.js';
import { writeId3Tag } from '../../metadata/id3-tag-writer.js';

/** Returns the muxer of a file that is only frames, after an ID3v2 tag if there is anything to say. */
export function taggedFrames(
  { config, metadata }: MuxerSetup<object>,
  toFrame: (packet: Packet) => Uint8Array[],
): Muxer {
  return {
    header: (length = 0) => writeId3Tag(metadata, length / config.sampleRate),
    write: (packets) => packets.flatMap(toFrame),
    end: () => [],
  };
}
