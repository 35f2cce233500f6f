// Makes silent ALAC packets, to fill the gaps in a stream that is copied.

import { viewOf } from '../../core/bytes.js';
import type { CodecStream, PacketEditor } from '../../core/codec.js';
import { type AlacConfig, readAlacConfig } from './head.js';

/** The channels in each element of a packet, for one to eight channels. */
const ELEMENTS = ['1', '2', '12', '121', '122', '1221', '12211', '12221'];
/** An element starts with its tag, 19 bits that are 0 here, and a bit that says its samples are stored as they are. */
const [TAG_BITS, HEADER_BITS] = [3, 23];
const END_TAG = 7;

function silentPacket({ channels, bits, maxFrameSize }: AlacConfig): Uint8Array {
  // The spare bytes let the last field be written with the 32 bits around it.
  const bytes = new Uint8Array((channels * (HEADER_BITS + bits * maxFrameSize) + 64) >> 3);
  const view = viewOf(bytes);
  let position = 0;
  function write(value: number, count: number): void {
    const at = position >> 3;
    view.setUint32(at, view.getUint32(at) | (value << (32 - count - (position & 7))));
    position += count;
  }
  for (const count of Array.from(ELEMENTS[channels - 1], Number)) {
    write(count - 1, TAG_BITS);
    write(1, HEADER_BITS - TAG_BITS);
    position += count * bits * maxFrameSize;
  }
  write(END_TAG, TAG_BITS);
  return bytes.subarray(0, (position + 7) >> 3);
}

export function alacEditor({ config }: CodecStream): PacketEditor {
  const alac = readAlacConfig(config.description);
  return { filler: (frames) => (frames >= alac.maxFrameSize ? silentPacket(alac) : undefined) };
}
