import { checkBoolean } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { QcelpState } from '../../../bindings/qcelp/state.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { checkPacket } from '../decoder.js';
import { FixedFrameDecoder } from '../fixed-frame-decoder.js';
import { checkFormat, DELAY, type QcelpOptions } from './options.js';
import { ERASURE, FRAME_SIZE, packetBytesOf, SAMPLE_RATE } from './packets.js';

export interface QcelpDecoderOptions extends QcelpOptions {
  /** Whether to sharpen the pitch before the synthesis. On by default. */
  readonly pitchPrefilter?: boolean;
  /** Whether to lower the noise between formants. On by default. */
  readonly postfilter?: boolean;
}

/** Decodes QCELP 13k packets, each of which starts with its rate. Those that fail the format's checks are concealed. */
export class QcelpDecoder extends FixedFrameDecoder {
  /** The samples that a packet gives. */
  readonly frameSize: number = FRAME_SIZE;
  /** The samples by which the output lags the encoder's input. */
  readonly delay: number = DELAY;
  readonly #state: QcelpState;
  #pitchPrefilter = true;
  #postfilter = true;
  #rate = ERASURE;
  #input = 0;

  constructor(options: QcelpDecoderOptions = {}) {
    options = watchOptions(options);
    checkFormat(options, ['pitchPrefilter', 'postfilter']);
    const state = new QcelpState('decoder');
    super(state, SAMPLE_RATE, 1, options.pcmFormat);
    this.#state = state;
    this.pitchPrefilter = options.pitchPrefilter ?? true;
    this.postfilter = options.postfilter ?? true;
    warnOfUnread(options);
  }

  get pitchPrefilter(): boolean {
    return this.#pitchPrefilter;
  }

  set pitchPrefilter(enabled: boolean) {
    this.checkAlive();
    this.#pitchPrefilter = checkBoolean('pitchPrefilter', enabled);
  }

  get postfilter(): boolean {
    return this.#postfilter;
  }

  set postfilter(enabled: boolean) {
    this.checkAlive();
    this.#postfilter = checkBoolean('postfilter', enabled);
  }

  /** @internal */
  protected loadFrames(data: BytesLike | null): number {
    const packet = checkPacket(data);
    const bytes = packet.length;
    this.#rate = packet[0] ?? ERASURE;
    if (bytes > 0 && bytes !== packetBytesOf(this.#rate)) {
      throw new CodecError(
        'invalid-data',
        'A QCELP packet starts with its rate, 4, 3, 2, 1, 0 or 14, and has 35, 17, 8, 4, 1 or 1 bytes. ' +
          `This one starts with ${this.#rate} and has ${bytes}. Pass null to conceal it.`,
      );
    }
    const { heap } = this.#state;
    this.#input = heap.packets.reserve(bytes);
    heap.put(packet, this.#input);
    return Math.sign(bytes);
  }

  /** @internal */
  protected decodeFrame(pcm: number): boolean {
    const { format, stride } = this.layout;
    const state = this.#state;
    const rate = state.heap.wasm.decode(
      state.address,
      this.#rate,
      this.#input,
      this.#pitchPrefilter,
      this.#postfilter,
      format,
      pcm,
      stride,
    );
    return rate === ERASURE;
  }

  /** @internal */
  protected resetState(): void {
    this.#state.reset();
  }
}
