// Finds the vector of a block or a macro block: the best of some guesses, and then downhill from there.

import { Bytes } from '../../memory/views';
import { Plane } from '../layout';
import { partCode, vectorOf, xOf, yOf } from '../modes';
import { blockDistance, macroDistance } from './differences';

const PART_BITS = changetype<Bytes>(memory.data(64, 16)).from(32);
for (let part = -31; part <= 31; part++) PART_BITS[part] = u8(partCode(part, false));

export function vectorBits(vector: i32): i32 {
  return i32(PART_BITS[xOf(vector)]) + i32(PART_BITS[yOf(vector)]);
}

/** For each vector: the last search that tried it. */
const tried = changetype<Bytes>(memory.data(64 * 64, 16));

@unmanaged
class Search {
  /** The best so far, and its distance with the cost of its bits. */
  vector: i32;
  cost: i32;
  private plane: Plane;
  private source: Bytes;
  private reference: Bytes;
  private isMacro: bool;
  private bitCost: i32;
  private turn: i32;

  /** `source` and `reference` point at the bottom left pixel. `bitCost` is in sixteenths. */
  start(plane: Plane, source: Bytes, reference: Bytes, isMacro: bool, bitCost: i32): void {
    this.plane = plane;
    this.source = source;
    this.reference = reference;
    this.isMacro = isMacro;
    this.bitCost = bitCost;
    this.cost = i32.MAX_VALUE;
    this.turn = (this.turn % 255) + 1;
    if (this.turn === 1) tried.clear(64 * 64);
  }

  attempt(x: i32, y: i32): void {
    const mark = tried.from(64 * (y + 32) + x + 32);
    if (max(abs(x), abs(y)) > 31 || mark[0] === this.turn) return;
    mark[0] = u8(this.turn);
    const across = this.plane.xOffsets.from(2 * x);
    const along = this.plane.yOffsets.from(2 * y);
    const near = this.reference.from(across[0] + along[0]);
    const far = this.reference.from(across[1] + along[1]);
    const up = this.plane.up;
    const distance = this.isMacro
      ? macroDistance(this.source, near, far, up)
      : blockDistance(this.source, near, far, up);
    const cost = distance + (((i32(PART_BITS[x]) + i32(PART_BITS[y])) * this.bitCost) >> 4);
    if (cost >= this.cost) return;
    this.cost = cost;
    this.vector = vectorOf(x, y);
  }

  /** Tries the vector of whole pixels that is next to it, towards zero. */
  guess(vector: i32): void {
    this.attempt((xOf(vector) / 2) * 2, (yOf(vector) / 2) * 2);
  }

  /** Tries the four places that lie `step` halves from the best, or with `corners` eight. Returns whether one was better. */
  around(step: i32, corners: bool): bool {
    const before = this.vector;
    const x = xOf(before);
    const y = yOf(before);
    for (let side = -step; side <= step; side += 2 * step) {
      this.attempt(x + side, y);
      this.attempt(x, y + side);
      if (!corners) continue;
      this.attempt(x + side, y + side);
      this.attempt(x + side, y - side);
    }
    return this.vector !== before;
  }

  descend(): void {
    for (let moved = true; moved; ) moved = this.around(2, false);
  }
}

export const search = changetype<Search>(memory.data(48, 16));
