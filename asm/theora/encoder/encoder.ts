// Encodes a frame: decides its kind and its quantiser, codes its blocks, and rebuilds it as a decoder will.

import { exp2, log2 } from '../../dsp/math';
import { arena } from '../../memory/arena';
import { Bytes, Floats, Ints, Shorts } from '../../memory/views';
import { predictDc } from '../dc-prediction';
import { Reference } from '../modes';
import { mirrorBytes } from '../packet';
import { BlockCoder } from './blocks';
import { chooser } from './macro-blocks';
import { Motion } from './motion';
import { RateControl } from './rate-control';
import { writeCodedBlocks, writeMotion, writeNumber, writer } from './side-info';
import { TokenWriter } from './token-writer';

/** What a bit costs, over the square of the step. A key frame pays less, as the frames after it gain from it. */
const INTER_LAMBDA: f64 = 0.1;
const KEY_LAMBDA: f64 = 0.022;
/** A change of scene gets no key frame this soon after another. */
const SHORTEST_SCENE = 4;

export enum Request {
  Any = 0,
  Key = 1,
  Repeat = 2,
}

@unmanaged
export class Encoder extends BlockCoder {
  rate: RateControl;
  /** The quantiser without a bitrate, and the least with one. */
  quality: i32;
  speed: i32;
  interval: i32;
  forVp3: bool;
  /** 0 after a key frame, and -1 before the first. */
  sinceKey: i32;
  private motion: Motion;
  /** For each quantiser: the logarithm of its usual step, at the scale of the coefficients. */
  private levels: Floats;
  private level: f64;
  private index: i32;
  private choices: Ints;
  private differences: Shorts;
  private room: Bytes;
  /** The packet up to its tokens, and the bits of both. */
  private head: Bytes;
  private headBits: i32;
  private bits: i32;

  allot(width: i32, height: i32, format: i32): void {
    this.rate = arena.take<RateControl>(offsetof<RateControl>());
    this.motion = arena.take<Motion>(offsetof<Motion>());
    this.tokens = arena.take<TokenWriter>(offsetof<TokenWriter>());
    this.allotStream(width, height, format);
    this.allotBlocks();
    this.motion.allot(width, height);
    const layout = this.layout;
    this.levels = arena.take<Floats>(4 * 64);
    this.choices = arena.take<Ints>(4 * layout.macroBlockCount);
    this.differences = arena.take<Shorts>(2 * layout.numbers);
    this.room = arena.take<Bytes>(4 * layout.blocks + 16);
    this.head = arena.take<Bytes>(4 * layout.blocks + 64);
  }

  setUp(header: Bytes, length: i32): bool {
    if (!this.setUpStream(header, length)) return false;
    this.tokens.setUp(this.setup);
    for (let index = 0; index < 64; index++) {
      let sum: f64 = 0;
      for (let i = 1; i <= 14; i++) sum += log2(f64(2 * i32(this.setup.steps(3, index)[i])));
      this.levels[index] = f32(sum / 14);
    }
    return true;
  }

  reset(): void {
    this.sinceKey = -1;
    this.motion.reset();
    this.tokens.reset();
    this.rate.reset();
  }

  /** Beyond the quantisers, a level still changes what a bit costs. */
  private chooseLevel(isKey: bool): void {
    const rate = this.rate;
    this.index = this.quality;
    this.level = this.levels[this.quality];
    if (rate.share === 0) return;
    rate.finest = this.levels[63] - 1;
    rate.coarsest = this.level + (this.quality === 0 ? 2 : 0);
    this.level = rate.level(isKey, isKey ? this.interval : this.interval - this.sinceKey - 1, this.interval);
    for (let index = this.quality + 1; index < 64; index++)
      if (abs(this.levels[index] - this.level) < abs(this.levels[this.index] - this.level))
        this.index = index;
  }

  /** Encodes `source`, and returns the size of the packet. */
  encode(request: Request): i32 {
    const rate = this.rate;
    let isKey = request === Request.Key || this.sinceKey < 0 || this.sinceKey + 1 >= this.interval;
    let isEmpty = !isKey && request === Request.Repeat;
    if (!isKey && !isEmpty) {
      this.chooseLevel(false);
      isEmpty = rate.share > 0 && this.quality === 0 && rate.mustDrop && this.level > this.levels[0];
    }
    if (!isKey && !isEmpty) {
      const step = f32(exp2(this.level - 3));
      const isCut = this.motion.search(this.layout, this.source, this.previous, step, this.speed < 2);
      isKey = isCut && this.sinceKey + 1 >= SHORTEST_SCENE;
    }
    for (let round = 0; round < 3; round++) {
      const before = this.level;
      const index = this.index;
      this.chooseLevel(isKey);
      if (round > 0 && abs(this.level - before) < 0.2) {
        this.level = before;
        this.index = index;
        break;
      }
      this.code(isKey, isEmpty);
      if (rate.share === 0 || isEmpty) break;
      rate.learn(isKey, this.level, this.bits, round > 0);
      if (!isKey && !rate.isTooLarge(this.bits)) break;
    }
    if (!isEmpty) this.rebuildAll(isKey);
    this.sinceKey = isKey ? 0 : this.sinceKey + 1;
    const size = isEmpty && request === Request.Repeat && !this.forVp3 ? 0 : (this.bits + 7) >> 3;
    rate.spend(8 * size, this.level);
    return size;
  }

  /** Changes nothing that a later frame rests on. */
  private code(isKey: bool, isEmpty: bool): void {
    const layout = this.layout;
    this.startBlocks(this.index, f32((isKey ? KEY_LAMBDA : INTER_LAMBDA) * exp2(2 * this.level)));
    writer.start(this.head);
    writeNumber((i32(!isKey) << 7) | (this.index << 1), 9);
    if (isKey) {
      writeNumber(0, 3);
      for (let plane = 0, at = 0; plane < 3; plane++)
        for (const end = at + layout.planes.at(plane).blocks; at < end; at++)
          this.weigh(plane, layout.order[at], Reference.Grey, f32.MAX_VALUE);
    } else {
      chooser.start(this, this.speed, this.forVp3);
      for (let index = 0; index < layout.macroBlockCount; index++) {
        const macro = layout.macroBlocks.at(index);
        this.choices[index] = isEmpty ? 0 : chooser.code(macro, this.motion.of(macro));
      }
      writeCodedBlocks(this, this.room);
      writeMotion(this, this.choices, changetype<Ints>(this.room));
    }
    this.headBits = writer.position;
    this.bits = this.headBits + this.listTokens();
  }

  private listTokens(): i32 {
    const layout = this.layout;
    const coded = this.coded;
    this.tokens.start();
    this.bounds[0] = 0;
    for (let index = 0, at = 0, count = 0; index < 3; index++) {
      const plane = layout.planes.at(index);
      for (const end = at + plane.blocks; at < end; at++) {
        coded[count] = layout.order[at];
        count += i32(this.references[layout.order[at]] !== Reference.NotCoded);
      }
      this.bounds[index + 1] = count;
      predictDc(plane, this.references, this.dc, this.differences, false);
      for (let i = this.bounds[index]; i < count; i++)
        this.tokens.addBlock(this.differences[coded[i]], this.entries[coded[i]], index > 0);
    }
    return this.tokens.finish();
  }

  private rebuildAll(isKey: bool): void {
    for (let index = 0; index < 3; index++) {
      const plane = this.layout.planes.at(index);
      if (!isKey) this.keepRows(plane, 0, plane.rows);
      for (let i = this.bounds[index]; i < this.bounds[index + 1]; i++) this.rebuild(index, this.coded[i]);
      this.filter(plane, 0, plane.rows, this.index);
    }
    this.finishFrame(isKey);
  }

  /** Writes the packet that `encode` has just measured, with no other call between. */
  write(target: Bytes): void {
    target.copy(this.head, (this.headBits >> 3) + 1);
    writer.resume(target, this.headBits);
    this.tokens.write(writer);
    mirrorBytes(target, (this.bits + 7) >> 3);
  }
}
