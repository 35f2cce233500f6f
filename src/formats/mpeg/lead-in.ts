// Fits the delay of a stream of MP3 to what an info frame can state. A part that was cut out of a file has more, since
// it starts with the frames that hold its bit reservoir. A stream that states no delay has less.

import { HEADER_BYTES, type MpegHeader, readMpegHeader } from '../../codecs/mp3/head.js';
import { concat, viewOf } from '../../core/bytes.js';
import { DECODER_DELAY } from './info-frame.js';
import { emptyFrameLike, MAX_DELAY } from './info-frame-writer.js';

const CRC_BYTES = 2;
/** The most bytes by which a frame's main data can start before the frame. */
const MAX_RESERVOIR_BYTES = 511;

export interface LeadIn {
  /** The delay of the frames that `push` gives. */
  readonly delay: number;
  /** Returns the frames to write in place of the next frame of the stream. */
  push(frame: Uint8Array): Uint8Array[];
}

/** The side information starts with the `pointerBits` that say how far back the frame's main data starts. */
function layoutOf(frame: Uint8Array): { sideInfoStart: number; mainStart: number; pointerBits: number } {
  const { version, hasCrc, sideInfoBytes } = readMpegHeader(frame) as MpegHeader;
  const sideInfoStart = HEADER_BYTES + (hasCrc ? CRC_BYTES : 0);
  return { sideInfoStart, mainStart: sideInfoStart + sideInfoBytes, pointerBits: version === 1 ? 9 : 8 };
}

/** Merges the first `count` frames into one, which is silent and has their bit reservoir. */
function mergingFrames(count: number): LeadIn['push'] {
  let left = count;
  let reservoir: Uint8Array = new Uint8Array(0);
  return (frame) => {
    if (left === 0) return [frame];
    const { mainStart, pointerBits } = layoutOf(frame);
    reservoir = concat([reservoir, frame.subarray(mainStart)]).subarray(1 - 2 ** pointerBits);
    if (--left > 0) return [];
    // In the free format all frames have one size. What does not fit is missed only by a frame that is not heard.
    const isFree = readMpegHeader(frame)?.bitrate === 0;
    const kept = isFree ? reservoir.subarray(mainStart + 1 - frame.length) : reservoir;
    const merged = emptyFrameLike(frame, kept.length);
    merged.set(kept, merged.length - kept.length);
    return [merged];
  };
}

/**
 * Puts a silent frame before the first. A recording of a broadcast starts with frames whose main data it has missed.
 * Those are made silent too, or else they would take the new frame for their data and decode it as noise.
 */
function addingFrame(): LeadIn['push'] {
  let mainBytes: number | undefined;
  return (given) => {
    const added = mainBytes === undefined ? [emptyFrameLike(given, 0)] : [];
    mainBytes ??= 0;
    if (mainBytes >= MAX_RESERVOIR_BYTES) return [given];
    const { sideInfoStart, mainStart, pointerBits } = layoutOf(given);
    const frame = new Uint8Array(given);
    const pointer = (frame[sideInfoStart] << 8) | frame[sideInfoStart + 1];
    if (frame.length >= mainStart && pointer >> (16 - pointerBits) > mainBytes)
      viewOf(frame.fill(0, sideInfoStart, mainStart)).setUint16(
        sideInfoStart,
        mainBytes << (16 - pointerBits),
      );
    mainBytes += Math.max(frame.length - mainStart, 0);
    return [...added, frame];
  };
}

export function createLeadIn(delay: number, frameSamples: number): LeadIn {
  if (delay < DECODER_DELAY) return { delay: delay + frameSamples, push: addingFrame() };
  if (delay <= MAX_DELAY) return { delay, push: (frame) => [frame] };
  const dropped = Math.ceil((delay - MAX_DELAY) / frameSamples);
  return { delay: delay - dropped * frameSamples, push: mergingFrames(dropped + 1) };
}
