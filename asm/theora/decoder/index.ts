// The Theora decoder. A packet needs 32 spare bytes after its end, and is overwritten.

import { Bytes } from '../../memory/views';
import { packet } from '../packet';
import { startState, stateBytes, topLeft } from '../stream';
import { Decoder, Outcome } from './decoder';

export { allocate, release } from '../../memory/heap';
export { toRgba } from './rgba';
export { scalePlane } from './scaling';

/** The sizes are those of the coded frame, and `format` is as in the first header. */
export function measure(width: i32, height: i32, format: i32): usize {
  changetype<Decoder>(startState(0)).allot(width, height, format);
  return stateBytes();
}

/** `header` is the third, less its signature. Returns whether it is sound. */
export function setUp(memory: usize, width: i32, height: i32, format: i32, header: Bytes, length: i32): bool {
  const decoder = changetype<Decoder>(startState(memory));
  decoder.allot(width, height, format);
  return decoder.setUp(header, length);
}

export function reset(decoder: Decoder): void {
  decoder.resetPictures();
}

export function decode(decoder: Decoder, bytes: Bytes, length: i32): Outcome {
  packet.start(bytes, length);
  return decoder.decode();
}

/** Copies a part of a plane of the last picture, with no gaps between its rows and 16 spare bytes after them. */
export function copyPlane(
  decoder: Decoder,
  index: i32,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  target: Bytes,
): void {
  const up = decoder.layout.planes.at(index).up;
  for (let row = 0; row < height; row++) {
    const from = decoder.previous.from(topLeft(decoder, index) - (top + row) * up + left);
    const to = target.from(row * width);
    for (let x = 0; x < width; x += 16) to.setVec(x, from.vec(x));
  }
}
