// Decodes a frame. All of its packet is read before a pixel changes, so a damaged one leaves the pictures whole.

import { arena } from '../../memory/arena';
import { Bytes, Ints, Shorts, View } from '../../memory/views';
import { predictDc } from '../dc-prediction';
import { setCoefficient } from '../idct';
import { Plane } from '../layout';
import { Reference } from '../modes';
import { packet } from '../packet';
import { patch } from '../patch';
import { PLACES } from '../setup';
import { Stream } from '../stream';
import { Coefficients, lists } from './coefficients';
import { codeAllBlocks, readChoices, readCodedBlocks } from './flags';
import { readMotion } from './motion';

export enum Outcome {
  Damaged = 0,
  Changed = 1,
  Same = 2,
}

/** The frame's quantisers, and one plane's steps for each reference and each of them. */
const quantizers = changetype<Ints>(memory.data(16, 16));
const planeSteps = changetype<View<Shorts>>(memory.data(4 * 16, 16));

@unmanaged
export class Decoder extends Stream {
  private coefficients: Coefficients;
  /** For each coded block: its place among the frame's quantisers. */
  private choices: Bytes;
  private room: Bytes;

  allot(width: i32, height: i32, format: i32): void {
    this.coefficients = arena.take<Coefficients>(offsetof<Coefficients>());
    this.allotStream(width, height, format);
    const blocks = this.layout.blocks;
    this.choices = arena.take<Bytes>(blocks + 16);
    this.room = arena.take<Bytes>(blocks + 2 * this.layout.superBlocks + 16);
    this.coefficients.allot(blocks);
  }

  setUp(header: Bytes, length: i32): bool {
    if (!this.setUpStream(header, length)) return false;
    this.coefficients.setUp(this.setup);
    return true;
  }

  decode(): Outcome {
    const isKey = packet.read(2) === 0;
    quantizers.setVec(0, i32x4.splat(packet.read(6)));
    let count = 1;
    while (count < 3 && packet.read(1) === 1) quantizers[count++] = packet.read(6);
    this.startFrame();
    if (isKey) {
      if (packet.read(3) !== 0) return Outcome.Damaged;
      codeAllBlocks(this);
    } else {
      if (!readCodedBlocks(this, this.room) || packet.overran) return Outcome.Damaged;
      if (this.bounds[3] === 0) return Outcome.Same;
      readMotion(this, changetype<Ints>(this.room));
    }
    if (!readChoices(this.choices, this.bounds[3], count, this.room)) return Outcome.Damaged;
    if (!this.coefficients.read(this.bounds)) return Outcome.Damaged;
    for (let index = 0; index < 3; index++) this.rebuildPlane(index);
    this.finishFrame(isKey);
    return Outcome.Changed;
  }

  /** Goes by rows of super blocks, which stay in the cache until they are filtered. */
  private rebuildPlane(index: i32): void {
    const plane = this.layout.planes.at(index);
    const next = lists.from(64 * index);
    const coded = this.coded;
    const dc = this.dc;
    const end = this.bounds[index + 1];
    let at = this.bounds[index];
    for (let i = at, entries = next[0].from(-at); i < end; i++)
      dc[coded[i]] = i16(select(entries[i] >> 8, 0, (entries[i] & 255) === 1));
    predictDc(plane, this.references, dc, dc, true);
    for (let i = 4; i < 16; i++)
      planeSteps[i] = this.setup.steps(i >> 2 === Reference.Grey ? index : index + 3, quantizers[i & 3]);

    for (let from = 0; from < plane.rows; from += 4) {
      const to = min(from + 4, plane.rows);
      const limit = plane.firstBlock + to * plane.pitch;
      const whole = at + (to - from) * plane.columns;
      if (whole > end || coded[whole - 1] >= limit) this.keepRows(plane, from, to);
      at = this.rebuildBlocks(plane, next, at, end, limit);
      this.filter(plane, max(from - 1, 0), to < plane.rows ? to - 1 : to, quantizers[0]);
    }
  }

  /** Takes coded blocks from `at` on whose numbers are below `limit`, and returns where it stopped. */
  private rebuildBlocks(plane: Plane, next: View<Ints>, at: i32, end: i32, limit: i32): i32 {
    for (; at < end; at++) {
      const block = this.coded[at];
      if (block >= limit) break;
      const reference = i32(this.references[block]);
      const steps = planeSteps[4 * reference + this.choices[at]];
      const dc = i32(this.dc[block]) * planeSteps[4 * reference][0];
      this.aim(plane, this.layout.offsets[block], reference, this.vectors[block]);

      let places = 0;
      let index = 0;
      do {
        const list = next[index];
        const entry = list[0];
        next[index] = list.from(1);
        if ((entry & 255) === 0) break;
        index += entry & 255;
        // A run of zeros counts as its last coefficient.
        const place = i32(PLACES[index - 1]);
        setCoefficient(place, (entry >> 8) * steps[index - 1]);
        places |= select(place, 0, entry >> 8 !== 0 || index < 64);
      } while (index < 64);
      patch.add(dc, places);
    }
    return at;
  }
}
