import { AlacState } from '../../../bindings/alac/decoder.js';
import { checkBytes } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { checkStoredFormat } from '../../core/limits.js';
import type { CodecOptions } from '../codec.js';
import { LosslessDecoder } from '../lossless-decoder.js';
import { type AlacConfig, packetFrames, readAlacConfig } from './head.js';

export interface AlacDecoderOptions extends Pick<CodecOptions, 'pcmFormat'> {
  /** The stream's magic cookie: an ALACSpecificConfig of 24 bytes, which may be in its `alac` atom. */
  readonly description: BytesLike;
}

/**
 * Decodes packets of Apple Lossless. The rate and the channels come from the description.
 * @example
 * const packets = await openPackets('song.m4a');
 * const decoder = new AlacDecoder({ description: packets.config.description });
 * for await (const { data } of packets) play(decoder.decode(data));
 */
export class AlacDecoder extends LosslessDecoder {
  readonly #config: AlacConfig;
  readonly #state: AlacState;

  constructor(options: AlacDecoderOptions) {
    options = watchOptions(options, ['description', 'pcmFormat']);
    const config = readAlacConfig(checkBytes('description', options.description));
    checkStoredFormat(config.sampleRate, config.channels);
    const state = new AlacState(config.description);
    super(state, config, options.pcmFormat);
    this.#config = config;
    this.#state = state;
    warnOfUnread(options);
  }

  /** @internal */
  protected readHeader(packet: Uint8Array): number {
    const frames = packetFrames(packet, this.#config);
    if (frames !== undefined) return frames;
    throw new CodecError(
      'invalid-data',
      `These ${packet.length} bytes are no ALAC packet of this stream. decodeAudio reads files, and openPackets gives their packets.`,
    );
  }

  /** @internal */
  protected decodePlanes(
    packet: number,
    length: number,
    frames: number,
    planes: number,
    stride: number,
  ): boolean {
    const { heap, address } = this.#state;
    const isGood = heap.wasm.readPacket(address, packet, length, frames, planes, stride) !== 0;
    heap.wasm.finishPackets();
    return isGood;
  }
}
