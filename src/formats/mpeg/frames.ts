// The frames of an MP3 stream, and those of AAC in ADTS, as ffmpeg writes them: with nothing in between.

import { CodecError } from '../../../bindings/error.js';
import { concat } from '../../core/bytes.js';

export interface MpegFrame {
  /** With its header. */
  readonly bytes: Uint8Array;
  readonly seconds: number;
}

const HEADER_BYTES = 7;
export const AAC_RATES: readonly number[] = [
  96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350,
];
/** Of layer III: in MPEG-1, and in the later versions. */
const KILOBITS = [
  [Number.NaN, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  [Number.NaN, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];

function measure(header: Uint8Array): [bytes: number, seconds: number] {
  if ((header[1] & 6) === 0)
    return [
      ((header[3] & 3) << 11) | (header[4] << 3) | (header[5] >> 5),
      (1024 * ((header[6] & 3) + 1)) / AAC_RATES[(header[2] >> 2) & 15],
    ];
  const divisor = [4, Number.NaN, 2, 1][(header[1] >> 3) & 3];
  const rate = [44100, 48000, 32000][(header[2] >> 2) & 3] / divisor;
  const samples = divisor === 1 ? 1152 : 576;
  const kilobits = KILOBITS[divisor === 1 ? 0 : 1][header[2] >> 4];
  return [Math.floor((125 * kilobits * samples) / rate) + ((header[2] >> 1) & 1), samples / rate];
}

export class MpegFrameReader {
  #rest: Uint8Array = new Uint8Array(0);

  push(chunk: Uint8Array): MpegFrame[] {
    const frames: MpegFrame[] = [];
    let rest: Uint8Array = concat([this.#rest, chunk]);
    while (rest.length >= HEADER_BYTES) {
      const [size, seconds] = measure(rest);
      if (rest[0] !== 0xff || rest[1] < 0xe0 || !(size >= HEADER_BYTES && seconds > 0))
        throw new CodecError('invalid-data', 'A frame of MP3 or AAC is damaged.');
      if (size > rest.length) break;
      frames.push({ bytes: rest.subarray(0, size), seconds });
      rest = rest.subarray(size);
    }
    this.#rest = rest;
    return frames;
  }
}
