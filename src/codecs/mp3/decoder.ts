import { checkChoice, checkInteger } from '../../../bindings/checks.js';
import { CodecError } from '../../../bindings/error.js';
import { createDecoder, DECODED, type DecoderState } from '../../../bindings/mp3/decoder.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import type { CodecOptions } from '../codec.js';
import { checkPacket, type DecodeFrameOptions, Decoder } from '../decoder.js';
import { headerAt, headerFor, MAX_FRAME_BYTES, MAX_FRAME_SIZE, RISING_RATES } from './frames.js';
import type { MpegHeader } from './head.js';

export interface Mp3DecoderOptions extends CodecOptions {
  /** The rate of the frames: 8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100 or 48000. */
  readonly sampleRate: number;
  /** The channels of the output, to which every frame is mixed: 1 or 2. 1 by default. */
  readonly channels?: number;
}

/**
 * Decodes MPEG 1, 2 and 2.5 audio of layers I, II and III. A packet is one frame with its header. A frame whose
 * contents are damaged is concealed.
 * @example
 * const decoder = new Mp3Decoder({ sampleRate: 44100, channels: 2 });
 * const samples = decoder.decode(frame);
 */
export class Mp3Decoder extends Decoder {
  /** The most samples of each channel that a packet gives. */
  readonly maxFrameSize: number = MAX_FRAME_SIZE;
  readonly #state: DecoderState;
  /** The samples of the last frame, and of the loaded one. A lost frame is taken to have as many as the last. */
  #lastSize = 0;
  #size = 0;
  #address = 0;
  #length = 0;
  #isCutShort = false;

  constructor(options: Mp3DecoderOptions) {
    options = watchOptions(options, ['sampleRate', 'channels', 'pcmFormat']);
    const sampleRate = checkChoice('sampleRate', options.sampleRate, RISING_RATES);
    const channels = checkInteger('channels', options.channels ?? 1, 1, 2);
    const state = createDecoder(channels);
    super(state, sampleRate, channels, options.pcmFormat);
    this.#state = state;
    this.resetState();
    warnOfUnread(options);
  }

  /** @internal */
  protected loadPacket(data: BytesLike | null, options: DecodeFrameOptions | undefined): number {
    const { heap } = this.#state;
    const packet = checkPacket(data);
    this.#length = packet.length;
    this.#size = this.#lastSize;
    if (packet.length === 0) return this.checkLoss(options?.frames ?? this.#size);
    const header = checkFrame(packet, this.sampleRate);
    this.#size = header.samples;
    this.#isCutShort = packet.length < header.bytes;
    this.#address = heap.packets.reserve(packet.length);
    heap.put(packet, this.#address);
    return this.#size;
  }

  /** @internal */
  protected override roomFor(frames: number): number {
    return Math.ceil(frames / this.#size) * this.#size;
  }

  /** @internal */
  protected decodePacket(room: number): boolean {
    const { heap, address } = this.#state;
    const { layout, channels } = this;
    const planes = layout.planar ? layout.address : heap.work.reserve(4 * room * channels);
    let isDecoded = false;
    if (this.#length > 0) {
      isDecoded = heap.wasm.decode(address, this.#address, this.#length, planes, room) === DECODED;
      if (this.#isCutShort) heap.wasm.forgetReservoir(address);
    } else {
      for (let at = 0; at < room; at += this.#size)
        heap.wasm.conceal(address, this.#size, planes + 4 * at, room);
    }
    this.#lastSize = this.#size;
    for (let channel = 0; channel < channels && !layout.planar; channel++) {
      const target = layout.address + channel * layout.channelStep;
      heap.wasm.writePcm(layout.format, planes + 4 * room * channel, 1, room, target, layout.stride);
    }
    return !isDecoded;
  }

  /** @internal */
  protected resetState(): void {
    const { sampleRate, channels } = this;
    this.#lastSize = headerFor({ codec: 'mp3', sampleRate, channels }, 1).samples;
    this.#state.heap.wasm.reset(this.#state.address, channels);
  }
}

function checkFrame(packet: Uint8Array, sampleRate: number): MpegHeader {
  const header = headerAt(packet, 0);
  if (header?.sampleRate === sampleRate && packet.length <= (header.bytes || MAX_FRAME_BYTES)) return header;
  const cure = 'decodeAudio reads files, and openPackets gives their frames.';
  let problem = `does not start with the header of an MPEG audio frame. ${cure}`;
  if (header?.sampleRate === sampleRate)
    problem = `has ${packet.length} bytes, which is more than one frame. ${cure}`;
  else if (header) problem = `is at ${header.sampleRate} Hz, but the decoder was made for ${sampleRate} Hz.`;
  throw new CodecError('invalid-data', `This packet ${problem}`);
}
