// Fits the delay of a stream of MP3 to what an info frame can state. A part that was cut out of a file has more, since
// it starts with the frames that hold its bit reservoir. A stream that states no delay has less.

import { HEADER_BYTES, type MpegHeader, readMpegHeader } from '../../codecs/mp3/head.js';
import { concat } from '../../core/bytes.js';
import { DECODER_DELAY } from './info-frame.js';
import { emptyFrameLike, MAX_DELAY } from './info-frame-writer.js';

const CRC_BYTES = 2;

export class LeadIn {
  /** The delay of the frames that `push` gives. */
  readonly delay: number;
  /** The frames at the start that are still to be merged into one, which is silent and has their bit reservoir. */
  #merged = 0;
  #addsFrame: boolean;
  #reservoir: Uint8Array = new Uint8Array(0);

  constructor(delay: number, frameSamples: number) {
    const dropped = Math.max(Math.ceil((delay - MAX_DELAY) / frameSamples), 0);
    this.#addsFrame = delay < DECODER_DELAY;
    this.#merged = dropped && dropped + 1;
    this.delay = delay + frameSamples * (this.#addsFrame ? 1 : -dropped);
  }

  /** Returns the frames to write in place of the next frame of the stream. */
  push(frame: Uint8Array): Uint8Array[] {
    if (this.#addsFrame) {
      this.#addsFrame = false;
      return [emptyFrameLike(frame, 0), frame];
    }
    if (this.#merged === 0) return [frame];
    const { version, hasCrc, sideInfoBytes } = readMpegHeader(frame) as MpegHeader;
    const mainData = frame.subarray(HEADER_BYTES + (hasCrc ? CRC_BYTES : 0) + sideInfoBytes);
    this.#reservoir = concat([this.#reservoir, mainData]).subarray(version === 1 ? -511 : -255);
    if (--this.#merged > 0) return [];
    const carrier = emptyFrameLike(frame, this.#reservoir.length);
    carrier.set(this.#reservoir, carrier.length - this.#reservoir.length);
    return [carrier];
  }
}
