import { checkBytes } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { FlacState } from '../../../bindings/flac/decoder.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { usualMask } from '../../pcm/speakers.js';
import type { CodecOptions } from '../codec.js';
import { LosslessDecoder } from '../lossless-decoder.js';
import { type FrameHeader, readFrameHeader, type StreamInfo, streamInfoOf } from './head.js';

export interface FlacDecoderOptions extends Pick<CodecOptions, 'pcmFormat'> {
  /** The start of the stream: "fLaC" and the STREAMINFO block, which are 42 bytes. More may follow. */
  readonly description: BytesLike;
}

/**
 * Decodes FLAC, a frame to a packet. The rate and the channels come from the description.
 * @example
 * const packets = await openPackets('song.flac');
 * const decoder = new FlacDecoder({ description: packets.config.description });
 * for await (const { data } of packets) play(decoder.decode(data));
 */
export class FlacDecoder extends LosslessDecoder {
  readonly #info: StreamInfo;
  readonly #state: FlacState;
  /** The header of the loaded packet. */
  #header: FrameHeader | undefined;

  constructor(options: FlacDecoderOptions) {
    options = watchOptions(options, ['description', 'pcmFormat']);
    const info = streamInfoOf({ description: checkBytes('description', options.description) });
    const state = new FlacState();
    super(
      state,
      { ...info, channelMask: usualMask(info.channels), maxFrameSize: info.maxBlockSize },
      options.pcmFormat,
    );
    this.#info = info;
    this.#state = state;
    warnOfUnread(options);
  }

  /** @internal */
  protected readHeader(packet: Uint8Array): number {
    this.#header = readFrameHeader(packet, this.#info, this.#header);
    if (this.#header) return this.#header.size;
    throw new CodecError(
      'invalid-data',
      `These ${packet.length} bytes are no FLAC frame of this stream. decodeAudio reads files, and openPackets gives their packets.`,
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
    const { bytes, assignment } = this.#header as FrameHeader;
    const { wasm } = this.#state.heap;
    if (!wasm.decodeFrame(packet, length, bytes, frames, assignment, this.bits, planes, stride)) return false;
    this.#state.toFloats(planes, stride, this.channels, frames, this.bits);
    return true;
  }
}
