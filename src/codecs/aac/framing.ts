// How a packet holds its raw data blocks. Nearly always it is one block and nothing else.

import { type AacCore, type BlockContents, surveyBlock } from '../../../bindings/aac/decoder.js';
import { type AdtsHeader, readAdtsHeader } from './head.js';

/** An ADTS frame has up to so many blocks. */
export const MAX_BLOCKS = 4;

/** The header of a packet that is one whole ADTS frame. No block can start like one. */
export function adtsHeaderOf(packet: Uint8Array): AdtsHeader | undefined {
  const header = readAdtsHeader(packet);
  return header?.bytes === packet.length ? header : undefined;
}

export interface PacketContents {
  readonly blocks: readonly BlockContents[];
  /** The packet from its first block on. */
  readonly data: Uint8Array;
  /** Whether the packet ends with bytes that are neither a block nor zeros. */
  readonly hasJunk: boolean;
}

/** The bytes that follow each block. In a protected ADTS frame of several blocks, they are its checksum. */
export function gapOf(header: AdtsHeader | undefined): number {
  return header?.hasCrc && header.blocks > 1 ? 2 : 0;
}

/** Reads the blocks of a packet without decoding them. Returns undefined if the first is damaged. */
export function surveyPacket(core: AacCore, packet: Uint8Array): PacketContents | undefined {
  const header = adtsHeaderOf(packet);
  const data = packet.subarray(header?.headerBytes ?? 0);
  const blocks: BlockContents[] = [];
  let rest = data;
  while (blocks.length < MAX_BLOCKS && rest.some(Boolean)) {
    const block = surveyBlock(core, rest);
    if (!block) break;
    blocks.push(block);
    rest = rest.subarray(block.bytes + gapOf(header));
  }
  return blocks.length > 0 ? { blocks, data, hasJunk: rest.some(Boolean) } : undefined;
}
