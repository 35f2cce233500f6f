// FLAC in Ogg (RFC 9639, section 10.1): each header packet holds one metadata block.

import type { Warn } from '../../core/warnings.js';
import { FlacBlocks } from '../flac/blocks.js';
import type { OggHeaders } from './headers.js';

export function flacHeaderReader(warn: Warn): (packet: Uint8Array) => OggHeaders | undefined {
  const blocks = new FlacBlocks(warn);
  let started = false;
  return (packet) => {
    // The first packet has the signatures before its block. Before FLAC 1.1.1, it had only "fLaC".
    const block = started ? packet : packet.subarray(packet[0] === 0x7f ? 13 : 4);
    started = true;
    if (block.length >= 4 && blocks.wants(block)) blocks.add(block, block.subarray(4));
    return block[0] >= 128 ? { config: blocks.config, metadata: blocks.metadata } : undefined;
  };
}
