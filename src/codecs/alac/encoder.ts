import { alacEncoderHeap } from '../../../bindings/alac/encoder.js';
import { checkChoice } from '../../../bindings/checks.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { packBigEndian } from '../../core/bytes.js';
import { MAX_SAMPLE_RATE } from '../../core/limits.js';
import { LosslessEncoder, type LosslessEncoderOptions } from '../lossless-encoder.js';
import { MASKS } from './head.js';

export interface AlacEncoderOptions extends LosslessEncoderOptions {
  /** The bits of the stored samples. 16 by default. */
  readonly bits?: 16 | 20 | 24;
}

export const ALAC_BITS = [16, 20, 24] as const;
/** The settings of the residual's code, as asm/alac/encoder/residual.ts has them. */
const MEAN_RATE = 40;
const FIRST_MEAN = 10;
const MAX_PARAMETER = 14;
/** No decoder uses this field, and Apple's encoder states this value. */
const MAX_RUN = 255;

/**
 * Encodes Apple Lossless.
 * @example
 * const encoder = new AlacEncoder({ sampleRate: 44100, channels: 2 });
 * for (const packet of [...encoder.push(pcm), ...encoder.flush()]) send(packet);
 */
export class AlacEncoder extends LosslessEncoder {
  /** The speakers that ALAC has for this number of channels, as in WAV. The channels are in the order of these bits. */
  readonly channelMask: number;
  /** The ALACSpecificConfig of 24 bytes, which a decoder needs. */
  readonly description: Uint8Array<ArrayBuffer>;

  constructor(options: AlacEncoderOptions) {
    options = watchOptions(options, ['sampleRate', 'channels', 'pcmFormat', 'bits', 'dither']);
    const bits = checkChoice('bits', options.bits ?? 16, ALAC_BITS);
    super(options, { heap: alacEncoderHeap(), maxSampleRate: MAX_SAMPLE_RATE, bits, stateBytes: 0 });
    this.channelMask = MASKS[this.channels - 1];
    this.description = packBigEndian(
      [4, this.frameSize],
      Uint8Array.of(0, bits, MEAN_RATE, FIRST_MEAN, MAX_PARAMETER, this.channels),
      [2, MAX_RUN],
      [4, this.maxPacketBytes],
      // A mean bitrate of 0 is one that is not known.
      [4, 0],
      [4, this.sampleRate],
    );
    warnOfUnread(options);
  }

  /** @internal */
  protected encodePlanes(planes: number, stride: number, size: number, packet: number): number {
    return alacEncoderHeap().wasm.writePacket(planes, stride, this.channels, size, this.bits, packet);
  }
}
