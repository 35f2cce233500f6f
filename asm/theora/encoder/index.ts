// The Theora encoder. A header and a packet need 32 spare bytes after their end.

import { Bytes } from '../../memory/views';
import { startState, stateBytes, topLeft } from '../stream';
import { Encoder, Request } from './encoder';

export { allocate, release } from '../../memory/heap';
export { fromRgba } from './rgba';

/** The sizes are those of the coded frame, and `format` is as in the first header. */
export function measure(width: i32, height: i32, format: i32): usize {
  changetype<Encoder>(startState(0)).allot(width, height, format);
  return stateBytes();
}

/** `header` is the third, less its signature, and is overwritten. `configure` and `reset` must follow. */
export function setUp(memory: usize, width: i32, height: i32, format: i32, header: Bytes, length: i32): bool {
  const encoder = changetype<Encoder>(startState(memory));
  encoder.allot(width, height, format);
  return encoder.setUp(header, length);
}

export function configure(
  encoder: Encoder,
  quality: i32,
  speed: i32,
  interval: i32,
  forVp3: bool,
  bitsPerFrame: f64,
  bufferFrames: f64,
  rateFlags: i32,
): void {
  encoder.quality = quality;
  encoder.speed = speed;
  encoder.interval = interval;
  encoder.forVp3 = forVp3;
  encoder.rate.share = bitsPerFrame;
  encoder.rate.bufferFrames = bufferFrames;
  encoder.rate.flags = rateFlags;
}

/** `frames` is 0 if their number is unknown. */
export function reset(encoder: Encoder, frames: f64): void {
  encoder.reset();
  encoder.rate.framesLeft = frames;
}

/** Takes a plane of the picture, which lies `left` and `top` into the frame. Its edges fill the rest. */
export function loadPlane(
  encoder: Encoder,
  index: i32,
  pixels: Bytes,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
): void {
  const plane = encoder.layout.planes.at(index);
  const right = 8 * plane.columns - left - width;
  for (let row = 0; row < 8 * plane.rows; row++) {
    const from = pixels.from(max(min(row - top, height - 1), 0) * width);
    const to = encoder.source.from(topLeft(encoder, index) - row * plane.up);
    // What is written past the end of a part is overwritten by the next, or lies in the border.
    for (let x = 0; x < left; x += 16) to.setVec(x, from.splat(0));
    for (let x = 0; x < width; x += 16) to.setVec(left + x, from.vec(x));
    for (let x = 0; x < right; x += 16) to.setVec(left + width + x, from.splat(width - 1));
  }
}

/** Returns the size of the packet, which `write` then gives. */
export function encode(encoder: Encoder, request: Request): i32 {
  return encoder.encode(request);
}

export function write(encoder: Encoder, target: Bytes): void {
  encoder.write(target);
}
