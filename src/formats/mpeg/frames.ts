// Splits the frames of MP3 and of AAC in ADTS as an encoder writes them: with nothing in between.

import { CodecError } from '../../../bindings/error.js';
import { concat } from '../../core/bytes.js';
import { frameSamples, LOOKAHEAD_BYTES, readFrameHeader } from './frame-header.js';

export interface MpegFrame {
  /** The frame with its header. */
  readonly bytes: Uint8Array;
  readonly seconds: number;
}

export class MpegFrameReader {
  #rest: Uint8Array = new Uint8Array(0);

  push(chunk: Uint8Array): MpegFrame[] {
    const frames: MpegFrame[] = [];
    let rest: Uint8Array = concat([this.#rest, chunk]);
    while (rest.length >= LOOKAHEAD_BYTES) {
      const header = readFrameHeader(rest, 0);
      if (!header?.bytes) throw new CodecError('invalid-data', 'A frame of MP3 or AAC is damaged.');
      if (header.bytes > rest.length) break;
      frames.push({
        bytes: rest.subarray(0, header.bytes),
        seconds: frameSamples(header) / header.sampleRate,
      });
      rest = rest.subarray(header.bytes);
    }
    this.#rest = rest;
    return frames;
  }
}
