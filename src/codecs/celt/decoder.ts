import { CeltState, MAX_CODED_BYTES } from '../../../bindings/celt/state.js';
import { CodecError } from '../../../bindings/error.js';
import { checkPacket, Decoder } from '../decoder.js';
import { type CeltOptions, checkFormat } from './options.js';

/** Decodes CELT 0.8.1 packets, whose size may change at every frame. The format cannot tell damage from audio. */
export class CeltDecoder extends Decoder {
  /** The samples of each channel that a packet gives. */
  readonly frameSize: number;
  /** The samples of each channel by which the output lags the encoder's input. */
  readonly delay: number;
  readonly #state: CeltState;
  readonly #shift: number;
  #input = 0;
  #bytes = 0;

  constructor(options: CeltOptions) {
    const [mode, channels] = checkFormat(options, []);
    const state = new CeltState('decoder', mode, channels);
    super(state, mode.sampleRate, channels, options.pcmFormat);
    this.frameSize = mode.frameSize;
    this.delay = mode.overlap;
    this.#state = state;
    this.#shift = mode.shiftOf(mode.frameSize);
  }

  /** @internal */
  protected loadPacket(packet: Uint8Array | null): number {
    const bytes = checkPacket(packet);
    if (bytes > MAX_CODED_BYTES) {
      const found = `A CELT packet has up to ${MAX_CODED_BYTES} bytes, but this one has ${bytes}`;
      throw new CodecError('invalid-data', `${found}. Pass null to conceal it.`);
    }
    const { heap } = this.#state;
    this.#input = heap.packets.reserve(bytes);
    this.#bytes = bytes;
    if (packet) heap.put(packet, this.#input);
    return this.frameSize;
  }

  /** @internal */
  protected decodePacket(): boolean {
    const { format, address, stride, channelStep } = this.layout;
    const state = this.#state;
    state.heap.wasm.decode(
      state.address,
      this.#shift,
      0,
      this.#input,
      this.#bytes,
      format,
      address,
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
