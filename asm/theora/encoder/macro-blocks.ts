// Chooses the mode of each macro block of an inter frame, and which of its blocks to code.

import { Bytes, Floats, Ints } from '../../memory/views';
import { MacroBlock } from '../layout';
import { Mode, REFERENCES, Reference, xOf, yOf } from '../modes';
import { BlockCoder, LEAST_BITS } from './blocks';
import { Finding } from './motion';
import { search, vectorBits } from './search';
import { transformedDistance } from './transforms';

/** What each mode takes in a usual frame, and for Intra also its dearer first coefficients. */
const MODE_BITS = changetype<Bytes>(memory.data<u8>([2, 20, 3, 2, 3, 6, 7, 7]));

const kept = changetype<Floats>(memory.data(16, 16));
const four = changetype<Ints>(memory.data(16, 16));

@unmanaged
class Chooser {
  private coder: BlockCoder;
  /** 0 searches most. */
  private speed: i32;
  /** VP3 reads four vectors, however many blocks are coded. */
  private needsAllFour: bool;
  /** The cost of a bit, in sixteenths of a distance. */
  private bitCost: i32;
  private pitch: i32;
  private last: i32;
  private beforeLast: i32;
  /** The best for the macro block so far. */
  private mode: i32;
  private vector: i32;
  private cost: i32;
  private bits: i32;

  start(coder: BlockCoder, speed: i32, needsAllFour: bool): void {
    this.coder = coder;
    this.speed = speed;
    this.needsAllFour = needsAllFour;
    this.bitCost = i32(sqrt(coder.lambda) * 3.2);
    this.pitch = coder.layout.planes.at(0).pitch;
    this.last = this.beforeLast = 0;
  }

  @inline
  private blockOf(macro: MacroBlock, i: i32): i32 {
    return macro.luma + (i & 1) + (i >> 1) * this.pitch;
  }

  /** Mode Four takes its vectors from `four`. */
  private consider(macro: MacroBlock, mode: i32, vector: i32, extraBits: i32): void {
    const coder = this.coder;
    const bits = MODE_BITS[mode] + extraBits;
    let cost = (bits * this.bitCost) >> 4;
    for (let i = 0; i < 4 && cost < this.cost; i++) {
      const offset = coder.layout.offsets[this.blockOf(macro, i)];
      coder.aim(coder.layout.planes.at(0), offset, REFERENCES[mode], mode === Mode.Four ? four[i] : vector);
      cost += transformedDistance(coder.source.from(offset), mode !== Mode.Intra);
    }
    if (cost >= this.cost) return;
    this.cost = cost;
    this.mode = mode;
    this.vector = vector;
    this.bits = bits;
  }

  private startSearch(block: i32, picture: Bytes, isMacro: bool): void {
    const coder = this.coder;
    const offset = coder.layout.offsets[block];
    search.start(
      coder.layout.planes.at(0),
      coder.source.from(offset),
      picture.from(offset),
      isMacro,
      this.bitCost >> 1,
    );
  }

  private considerFour(macro: MacroBlock, vector: i32): void {
    let bits = 0;
    let differs = false;
    for (let i = 0; i < 4; i++) {
      this.startSearch(this.blockOf(macro, i), this.coder.previous, false);
      search.attempt(xOf(vector), yOf(vector));
      if (search.around(2, false)) search.descend();
      search.around(1, this.speed === 0);
      four[i] = search.vector;
      bits += vectorBits(search.vector);
      if (search.vector !== vector) differs = true;
    }
    if (differs) this.consider(macro, Mode.Four, 0, bits);
  }

  private considerGolden(macro: MacroBlock, finding: Finding): void {
    this.startSearch(macro.luma, this.coder.golden, true);
    search.attempt(0, 0);
    if (4 * search.cost < 5 * finding.distance) this.consider(macro, Mode.GoldenStill, 0, 0);
    if (this.speed > 0) return;
    search.guess(finding.vector);
    search.descend();
    search.around(1, true);
    if (search.vector !== 0) this.consider(macro, Mode.GoldenMoved, search.vector, vectorBits(search.vector));
  }

  private chooseMode(macro: MacroBlock, finding: Finding): void {
    const found = finding.vector;
    const last = this.last;
    const beforeLast = this.beforeLast;
    this.cost = i32.MAX_VALUE;
    if (found !== 0 && found !== last && found !== beforeLast)
      this.consider(macro, Mode.Moved, found, vectorBits(found));
    if (last !== 0) this.consider(macro, Mode.Last, last, 0);
    if (beforeLast !== 0 && beforeLast !== last) this.consider(macro, Mode.BeforeLast, beforeLast, 0);
    this.consider(macro, Mode.Still, 0, 0);
    if (2 * finding.spread < 5 * finding.distance) this.consider(macro, Mode.Intra, 0, 0);
    if (this.speed === 2) return;
    if (this.coder.golden !== this.coder.previous) this.considerGolden(macro, finding);
    if (this.cost > (this.speed === 0 ? 4 : 7) * this.bitCost) this.considerFour(macro, found);
  }

  /** Returns the mode, which is Still if no block is worth coding. */
  private codeLuma(macro: MacroBlock, finding: Finding): i32 {
    const coder = this.coder;
    let allKept: f32 = 0;
    for (let i = 0; i < 4; i++) {
      kept[i] = coder.costOfKeeping(0, this.blockOf(macro, i));
      allKept += kept[i];
    }
    if (allKept <= 3 * LEAST_BITS * coder.lambda) return Mode.Still;
    this.chooseMode(macro, finding);
    const mode = this.mode;
    let cost = coder.lambda * (mode === Mode.Intra ? 5 : f32(this.bits));
    for (let i = 0; i < 4; i++) {
      const block = this.blockOf(macro, i);
      const forced = mode === Mode.Four && this.needsAllFour;
      coder.vectors[block] = u16(mode === Mode.Four ? four[i] : this.vector);
      cost += coder.weigh(0, block, REFERENCES[mode], forced ? f32.MAX_VALUE : kept[i]);
    }
    for (let i = 0; i < 4; i++) {
      const block = this.blockOf(macro, i);
      if (cost >= allKept) coder.references[block] = u8(Reference.NotCoded);
      if (coder.references[block] === Reference.NotCoded) coder.vectors[block] = 0;
      else if (mode === Mode.Four) this.vector = four[i];
    }
    return cost < allKept ? mode : Mode.Still;
  }

  /** Returns the mode, above the vector that it implies. */
  code(macro: MacroBlock, finding: Finding): i32 {
    const coder = this.coder;
    const mode = this.codeLuma(macro, finding);
    const vector = mode === Mode.Still ? 0 : this.vector;
    if (mode === Mode.Moved || mode === Mode.BeforeLast || mode === Mode.Four) {
      this.beforeLast = this.last;
      this.last = vector;
    }
    if (mode === Mode.Four) coder.deriveChromaVectors(macro);
    const chroma = coder.layout.planes.at(1);
    for (let plane = 1; plane < 3; plane++) {
      for (let row = 0; row < 2 >> chroma.yShift; row++) {
        for (let column = 0; column < 2 >> chroma.xShift; column++) {
          const block = macro.chroma + (plane - 1) * coder.layout.nextChroma + row * chroma.pitch + column;
          if (mode !== Mode.Four) coder.vectors[block] = u16(vector);
          coder.weigh(plane, block, REFERENCES[mode], coder.costOfKeeping(plane, block));
        }
      }
    }
    return (mode << 16) | vector;
  }
}

export const chooser = changetype<Chooser>(memory.data(64, 16));
