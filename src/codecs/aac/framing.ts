// How a packet holds its raw data blocks. Nearly always it is one block and nothing else.

import { type AacCore, type BlockContents, surveyBlock } from '../../../bindings/aac/decoder.js';
import { type AdtsHeader, readAdtsHeader } from './head.js';

/** An ADTS frame has up to so many blocks. */
export const MAX_BLOCKS = 4;
/** In a protected ADTS frame of several blocks, a checksum follows each. */
export const CHECKSUM_BYTES = 2;

/** The header of a packet that is one whole ADTS frame. No block can start like one. */
export function adtsHeaderOf(packet: Uint8Array): AdtsHeader | undefined {
  const header = readAdtsHeader(packet);
  return header?.bytes === packet.length ? header : undefined;
}

export interface PacketContents {
  readonly blocks: readonly BlockContents[];
  /** The packet from its first block on. */
  readonly data: Uint8Array;
  /** The bytes that follow each block. */
  readonly gap: number;
  /** Whether the packet ends with bytes that are neither a block nor zeros. */
  readonly hasJunk: boolean;
}

/** Reads the blocks of a packet without decoding them. Returns undefined if the first is damaged. */
export function surveyPacket(core: AacCore, packet: Uint8Array): PacketContents | undefined {
  const data = packet.subarray(adtsHeaderOf(packet)?.headerBytes ?? 0);
  const first = surveyBlock(core, data);
  if (!first) return undefined;
  for (const gap of [0, CHECKSUM_BYTES]) {
    const blocks = [first];
    for (let rest = data.subarray(first.bytes + gap); blocks.length <= MAX_BLOCKS; ) {
      if (!rest.some(Boolean) && (gap === 0 || blocks.length > 1))
        return { blocks, data, gap, hasJunk: false };
      const block = surveyBlock(core, rest);
      if (!block) break;
      blocks.push(block);
      rest = rest.subarray(block.bytes + gap);
    }
  }
  return { blocks: [first], data, gap: 0, hasJunk: true };
}
