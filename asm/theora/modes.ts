// How macro blocks are predicted (sections 7.4 and 7.5).

import { Bytes } from '../memory/views';
import { mirror } from './packet';

export enum Mode {
  Still = 0,
  Intra = 1,
  Moved = 2,
  Last = 3,
  BeforeLast = 4,
  GoldenStill = 5,
  GoldenMoved = 6,
  Four = 7,
}

/** What a block is predicted from. */
export enum Reference {
  NotCoded = 0,
  Grey = 1,
  Previous = 2,
  Golden = 3,
}

export const REFERENCES = changetype<Bytes>(memory.data<u8>([2, 1, 2, 2, 2, 3, 3, 2]));

/** Schemes 1 to 6: the modes from the shortest code to the longest. Scheme 0 gives its own, and 7 has plain bits. */
const ALPHABETS = changetype<Bytes>(
  memory.data<u8>([
    3, 4, 2, 0, 1, 5, 6, 7, 3, 4, 0, 2, 1, 5, 6, 7, 3, 2, 4, 0, 1, 5, 6, 7, 3, 2, 0, 4, 1, 5, 6, 7, 0, 3, 4,
    2, 1, 5, 6, 7, 0, 5, 3, 4, 2, 1, 6, 7,
  ]),
);
export const PLAIN_SCHEME = 7;

export function alphabetOf(scheme: i32): Bytes {
  return ALPHABETS.from(8 * (scheme - 1));
}

/** A vector has a signed byte for each direction, in halves of a luma pixel. */
export function vectorOf(x: i32, y: i32): i32 {
  return (x & 255) | ((y & 255) << 8);
}

export function xOf(vector: i32): i32 {
  return i32(i8(vector));
}

export function yOf(vector: i32): i32 {
  return i32(i8(vector >> 8));
}

/** The code of one part of a vector, first bit lowest, above eight bits with its length. */
export function partCode(part: i32, plain: bool): i32 {
  const size = abs(part);
  const signed = 2 * size + i32(part < 0);
  let length = 3;
  let code = size === 0 ? 0 : signed - 1;
  if (plain) {
    length = 6;
    code = signed;
  } else if (size > 1) {
    const width = 32 - clz(size);
    length = size < 4 ? 4 : width + 3;
    code = signed + (size < 4 ? 2 : (width + 1) << width);
  }
  return (mirror(code, length) << 8) | length;
}
