import { checkInteger } from '../../../bindings/checks.js';
import { flacEncoderHeap } from '../../../bindings/flac/encoder.js';
import { MD5_BYTES } from '../../../bindings/flac/md5.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { packBigEndian } from '../../core/bytes.js';
import { LosslessEncoder, type LosslessEncoderOptions } from '../lossless-encoder.js';
import { writeFrameHeader } from './frame-header.js';
import { descriptionOf, MAX_FRAME_HEADER } from './head.js';

export interface FlacEncoderOptions extends LosslessEncoderOptions {
  /** The bits of the stored samples, from 4 to 24. 16 by default. */
  readonly bits?: number;
  /** From 0, which is the fastest, to 8, which gives the smallest packets. 5 by default. */
  readonly compressionLevel?: number;
}

const MAX_SAMPLE_RATE = 2 ** 20 - 1;
const DIGEST_BYTES = 16;

/**
 * Encodes FLAC, a frame to a packet. The channels are in the order of WAV.
 * @example
 * const encoder = new FlacEncoder({ sampleRate: 44100, channels: 2 });
 * const frames = [...encoder.push(pcm), ...encoder.flush()];
 * const file = new Blob([encoder.description, ...frames]);
 */
export class FlacEncoder extends LosslessEncoder {
  readonly compressionLevel: number;
  readonly #header = new Uint8Array(MAX_FRAME_HEADER);
  readonly #stream: Parameters<typeof writeFrameHeader>[1];
  /** The bytes of the smallest frame so far, and of the largest. */
  #smallest = 0;
  #largest = 0;
  /** The description of the stream that has just ended. */
  #completed: Uint8Array<ArrayBuffer> | undefined;

  constructor(options: FlacEncoderOptions) {
    options = watchOptions(options, [
      'sampleRate',
      'channels',
      'pcmFormat',
      'bits',
      'dither',
      'compressionLevel',
    ]);
    const bits = checkInteger('bits', options.bits ?? 16, 4, 24);
    const level = checkInteger('compressionLevel', options.compressionLevel ?? 5, 0, 8);
    super(options, { heap: flacEncoderHeap(), maxSampleRate: MAX_SAMPLE_RATE, bits, stateBytes: MD5_BYTES });
    this.compressionLevel = level;
    this.#stream = { sampleRate: this.sampleRate, bits, blockSize: this.frameSize };
    flacEncoderHeap().wasm.startMd5(this.codecState);
    warnOfUnread(options);
  }

  /**
   * "fLaC" and the STREAMINFO block, which a FLAC file starts with. From `flush` until the next packet, it also has the
   * length, the frame sizes and the MD5 of the stream that has ended.
   */
  get description(): Uint8Array<ArrayBuffer> {
    return this.#completed?.slice() ?? this.#describe(0, 0, 0, new Uint8Array(DIGEST_BYTES));
  }

  /** @internal */
  protected encodePlanes(planes: number, stride: number, size: number, packet: number): number {
    const heap = flacEncoderHeap();
    const { channels, bits, compressionLevel: level } = this;
    const isStereo = channels === 2;
    const assignment = isStereo ? heap.wasm.analyzeStereo(planes, stride, size, bits, level) : channels - 1;
    const number = this.encodedFrames / this.frameSize;
    const headerBytes = writeFrameHeader(this.#header, this.#stream, number, size, assignment);
    heap.put(this.#header, packet);
    return isStereo
      ? heap.wasm.writeStereo(assignment, packet, headerBytes)
      : heap.wasm.writeChannels(planes, stride, channels, size, bits, level, packet, headerBytes);
  }

  /** @internal */
  protected override onPacket(planes: number, stride: number, size: number, length: number): void {
    flacEncoderHeap().wasm.hashSamples(
      this.codecState,
      planes,
      stride,
      this.channels,
      size,
      (this.bits + 7) >> 3,
    );
    this.#smallest = Math.min(this.#smallest || length, length);
    this.#largest = Math.max(this.#largest, length);
    this.#completed = undefined;
  }

  /** @internal */
  protected override resetState(): void {
    const heap = flacEncoderHeap();
    const length = this.encodedFrames;
    heap.wasm.finishMd5(this.codecState);
    const md5 = heap.copyBytes(this.codecState, DIGEST_BYTES);
    this.#completed = length > 0 ? this.#describe(this.#smallest, this.#largest, length, md5) : undefined;
    heap.wasm.startMd5(this.codecState);
    this.#smallest = this.#largest = 0;
    super.resetState();
  }

  /** Zeros stand for what is not known. */
  #describe(smallest: number, largest: number, length: number, md5: Uint8Array): Uint8Array<ArrayBuffer> {
    const { frameSize, sampleRate, channels, bits } = this;
    return descriptionOf(
      packBigEndian(
        [2, frameSize],
        [2, frameSize],
        [3, smallest],
        [3, largest],
        [3, (sampleRate << 4) | ((channels - 1) << 1) | ((bits - 1) >> 4)],
        [5, ((bits - 1) & 15) * 2 ** 36 + (length < 2 ** 36 ? length : 0)],
        md5,
      ),
    );
  }
}
