import { checkBytes } from '../../../bindings/checks.js';
import { CodecError, wrongArgument } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import type { DecoderState } from '../../../bindings/vorbis/decoder.js';
import { hasText } from '../../core/bytes.js';
import type { CodecOptions } from '../codec.js';
import { checkPacket, type DecodeFrameOptions, Decoder } from '../decoder.js';
import { readVorbisHead } from './head.js';
import { VorbisSetup } from './setup.js';

export interface VorbisDecoderOptions extends Pick<CodecOptions, 'pcmFormat'> {
  /** The first three packets of the stream. */
  readonly headers: readonly BytesLike[];
}

/** Each packet completes the audio of the one before, so the first gives none. Channels are in Vorbis's order. */
export class VorbisDecoder extends Decoder {
  /** The most samples of each channel that a packet gives. */
  readonly maxFrameSize: number;
  readonly #setup: VorbisSetup;
  readonly #state: DecoderState;
  /** The block sizes of the packet before and of the loaded one, and where that is. */
  #before = 0;
  #size = 0;
  #address = 0;
  #length = 0;

  constructor(options: VorbisDecoderOptions) {
    options = watchOptions(options, ['headers', 'pcmFormat']);
    const { headers } = options;
    if (!Array.isArray(headers) || headers.length !== 3)
      throw wrongArgument('headers', "an array of the stream's first three packets", headers);
    const [first, , third] = headers.map((header) => checkBytes('A header', header));
    const setup = new VorbisSetup(readVorbisHead(first), third);
    const state = setup.createState();
    super(state, setup.head.sampleRate, setup.head.channels, options.pcmFormat);
    this.maxFrameSize = setup.head.longSize / 2;
    this.#setup = setup;
    this.#state = state;
    warnOfUnread(options);
  }

  /** @internal */
  protected loadPacket(data: BytesLike | null, options: DecodeFrameOptions | undefined): number {
    const { heap } = this.#state;
    const packet = checkPacket(data);
    this.#length = packet.length;
    this.#size = this.#before;
    if (packet.length === 0) return this.checkLoss(options?.frames ?? this.#before / 2);
    this.#size = this.#setup.blockSize(packet);
    if (this.#size === 0) throw notAudio(packet);
    this.#address = heap.packets.reserve(packet.length);
    heap.put(packet, this.#address);
    return this.#before && (this.#before + this.#size) / 4;
  }

  /** @internal */
  protected override roomFor(frames: number): number {
    return this.#length > 0 ? frames : Math.max(frames, this.#before / 2);
  }

  /** @internal */
  protected decodePacket(frames: number): boolean {
    const { heap, address } = this.#state;
    const { layout, channels } = this;
    const planes = layout.planar ? layout.address : heap.work.reserve(4 * frames * channels);
    // A loss is silent once the packet before has faded out.
    if (this.#length === 0) heap.HEAPU8.fill(0, planes, planes + 4 * frames * channels);
    heap.wasm.decode(address, this.#address, this.#length, planes, frames);
    this.#before = this.#size;
    for (let channel = 0; channel < channels && !layout.planar; channel++) {
      const target = layout.address + channel * layout.channelStep;
      heap.wasm.writePcm(layout.format, planes + 4 * frames * channel, 1, frames, target, layout.stride);
    }
    return this.#length === 0;
  }

  /** @internal */
  protected resetState(): void {
    this.#before = 0;
    this.#state.heap.wasm.reset(this.#state.address);
  }
}

function notAudio(packet: Uint8Array): CodecError {
  const found = hasText(packet, 0, 'OggS')
    ? 'an Ogg page. decodeAudio reads files, and OggDemuxer gives their packets'
    : hasText(packet, 1, 'vorbis')
      ? 'a header. The three headers go to the constructor'
      : 'no audio of this stream';
  return new CodecError('invalid-data', `This packet is ${found}.`);
}
