// FLAC in Ogg (RFC 9639, section 10.1): a metadata block or a frame in each packet.

import { FlacFrameDecoder } from '../../../codecs/flac/frame-decoder.js';
import { newPlanes, type Planes } from '../../../codecs/pcm/planes.js';
import { FlacHeaders, readFrameHeader } from '../../../containers/flac.js';
import type { Warn } from '../../../containers/warnings.js';
import type { OggAudioFormat, OggDecoder } from './codec.js';

export class FlacStream implements OggDecoder {
  readonly #warn: Warn;
  readonly #headers: FlacHeaders;
  #started = false;
  #decoder: FlacFrameDecoder | undefined;
  #end = 0;

  constructor(warn: Warn) {
    this.#warn = warn;
    this.#headers = new FlacHeaders(warn);
  }

  readHeader(packet: Uint8Array): OggAudioFormat | undefined {
    const headers = this.#headers;
    // The first packet has the signatures before its block. Before FLAC 1.1.1, it had only "fLaC".
    const block = this.#started ? packet : packet.subarray(packet[0] === 0x7f ? 13 : 4);
    this.#started = true;
    if (block.length >= 4 && headers.wants(block)) headers.add(block, block.subarray(4));
    if (!(block[0] >= 128)) return undefined;
    const { sampleRate, channels, bits } = headers.info;
    return {
      sampleRate,
      channels,
      channelMask: headers.channelMask,
      facts: { bits, lossless: true, metadata: headers.metadata },
    };
  }

  countFrames(packets: readonly Uint8Array[]): number {
    return packets.reduce((sum, packet) => sum + (readFrameHeader(packet, this.#headers.info)?.size ?? 0), 0);
  }

  decode(packet: Uint8Array): Planes {
    const { info } = this.#headers;
    const header = readFrameHeader(packet, info);
    this.#decoder ??= new FlacFrameDecoder(info);
    const result = header && this.#decoder.decode(packet, header);
    if (header) this.#end = header.start + header.size;
    if (typeof result === 'object') return result.planes;
    // Some muxers end a stream with an empty packet.
    if (packet.length > 0) this.#warn('Damaged FLAC frames were replaced by silence.');
    return newPlanes(info.channels, header?.size ?? 0);
  }

  finish(): void {
    this.#decoder?.verify(this.#end, this.#warn);
  }

  reset(): void {
    this.#decoder?.dispose();
    this.#decoder = undefined;
  }
}
