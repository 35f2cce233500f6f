import { CeltState, MAX_CODED_BYTES } from '../../../bindings/celt/state.js';
import { checkInteger } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { checkPacket, type DecodeFrameOptions } from '../decoder.js';
import { FixedFrameDecoder } from '../fixed-frame-decoder.js';
import { type CeltOptions, checkFormat } from './options.js';

export interface CeltDecoderOptions extends CeltOptions {
  /** The size of a packet, where that is constant. Several packets in a row can then be decoded in one call. */
  readonly packetBytes?: number;
}

/** Decodes CELT 0.8.1 packets, whose size may change at every frame. The format cannot tell damage from audio. */
export class CeltDecoder extends FixedFrameDecoder {
  /** The samples of each channel that a packet gives. */
  readonly frameSize: number;
  /** The samples of each channel by which the output lags the encoder's input. */
  readonly delay: number;
  readonly #state: CeltState;
  readonly #shift: number;
  readonly #packetBytes: number | undefined;
  #input = 0;
  #bytes = 0;

  constructor(options: CeltDecoderOptions) {
    options = watchOptions(options);
    const [mode, channels] = checkFormat(options, ['packetBytes']);
    const { packetBytes } = options;
    if (packetBytes !== undefined) checkInteger('packetBytes', packetBytes, 1, MAX_CODED_BYTES);
    const state = new CeltState('decoder', mode, channels);
    super(state, mode.sampleRate, channels, options.pcmFormat);
    this.frameSize = mode.frameSize;
    this.delay = mode.overlap;
    this.#state = state;
    this.#packetBytes = packetBytes;
    this.#shift = mode.shiftOf(mode.frameSize);
    warnOfUnread(options);
  }

  /** @internal */
  protected loadFrames(data: BytesLike | null, options: DecodeFrameOptions | undefined): number {
    const packet = checkPacket(data);
    const count = this.countPackets(packet.length, this.#packetBytes, options);
    const bytes = count && packet.length / count;
    if (bytes > MAX_CODED_BYTES) {
      const found = `A CELT packet has up to ${MAX_CODED_BYTES} bytes, but this one has ${bytes}`;
      throw new CodecError('invalid-data', `${found}. Pass null to conceal it.`);
    }
    const { heap } = this.#state;
    this.#input = heap.packets.reserve(packet.length);
    this.#bytes = bytes;
    heap.put(packet, this.#input);
    return count;
  }

  /** @internal */
  protected decodeFrame(pcm: number, index: number): boolean {
    const { format, stride, channelStep } = this.layout;
    const state = this.#state;
    state.heap.wasm.decode(
      state.address,
      this.#shift,
      0,
      this.#input + index * this.#bytes,
      this.#bytes,
      format,
      pcm,
      stride,
      channelStep,
    );
    return this.#bytes === 0;
  }

  /** @internal */
  protected resetState(): void {
    this.#state.reset();
  }
}
