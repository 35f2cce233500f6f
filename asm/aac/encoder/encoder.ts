// The state of an encoder, and the search for each frame's noise level.

import { exp2 } from '../../dsp/math';
import { arena } from '../../memory/arena';
import { aligned, View } from '../../memory/views';
import { MAX_LINES } from '../syntax';
import { Transforms } from '../transforms';
import { startBlock } from './bits';
import { blockBytes, endBlock } from './bitstream';
import { Channel } from './channel';
import { estimateBits } from './demand';
import { Element } from './element';
import { analyzeElement, codeElement } from './frame';
import { Mode, SHORT_LINES } from './mode';
import { Reservoir } from './reservoir';

const MAX_ELEMENTS = 4;
/** The range of noise levels in which one is looked for. A frame that is too long goes beyond it, until it is silent. */
const LOWEST_LEVEL: f32 = -20;
const HIGHEST_LEVEL: f32 = 28;
/** About the bits of a channel that no lines account for. */
const SIDE_BITS: f32 = 40;

function scaleOf(level: f32): f32 {
  return f32(exp2(-min<f32>(level, 200)));
}

@unmanaged
export class Encoder {
  sampleRate: i32;
  channels: i32;
  transforms: Transforms;
  long: Mode;
  short: Mode;
  reservoir: Reservoir;
  elements: View<Element>;
  elementCount: i32;
  lowpassHz: f32;
  /** The bits that frames have taken of late, over their estimates. */
  correction: f32;

  /** The size of an encoder with all that it holds. */
  static bytes(channels: i32): i32 {
    const own = aligned(offsetof<Encoder>()) + aligned(offsetof<Reservoir>()) + 4 * MAX_ELEMENTS;
    return (
      i32(own) +
      Mode.bytes(MAX_LINES) +
      Mode.bytes(SHORT_LINES) +
      channels * (Element.bytes() + Channel.bytes())
    );
  }

  /** Starts a stream with no elements yet. They are to be taken from the arena next. */
  start(sampleRate: i32, channels: i32, transforms: Transforms): void {
    memory.fill(changetype<usize>(this), 0, Encoder.bytes(channels));
    arena.start(changetype<usize>(this), Encoder.bytes(channels));
    arena.take<Encoder>(offsetof<Encoder>());
    this.sampleRate = sampleRate;
    this.channels = channels;
    this.transforms = transforms;
    this.reservoir = arena.take<Reservoir>(offsetof<Reservoir>());
    this.elements = arena.take<View<Element>>(4 * MAX_ELEMENTS);
    this.long = Mode.create(sampleRate, MAX_LINES);
    this.short = Mode.create(sampleRate, SHORT_LINES);
    this.correction = 1;
  }

  private analyze(level: f32): void {
    for (let i = 0; i < this.elementCount; i++)
      analyzeElement(
        this.elements[i],
        this.long,
        this.short,
        this.transforms,
        this.lowpassHz,
        scaleOf(level),
      );
  }

  private estimate(level: f32): f32 {
    const scale = scaleOf(level);
    let bits = SIDE_BITS * f32(this.channels);
    for (let i = 0; i < this.elementCount; i++) {
      const element = this.elements[i];
      for (let c = 0; c < element.channels; c++)
        bits += estimateBits(element.channel(c).demands, element.starts[element.codedBands], scale);
    }
    return bits;
  }

  private write(level: f32): void {
    startBlock();
    for (let i = 0; i < this.elementCount; i++) codeElement(this.elements[i], scaleOf(level));
  }

  /** Writes the elements at `level`, or at a higher one if they would take more than `mostBytes`. Returns the level. */
  private writeWithin(level: f32, mostBytes: i32): f32 {
    this.write(level);
    for (let rise: f32 = 0.05; blockBytes() > mostBytes; rise *= 2) {
      // Twice the noise saves half a bit for each line, and about half the lines are coded.
      level += rise + (f32(blockBytes() - mostBytes) * 32) / f32(this.channels * MAX_LINES);
      this.write(level);
    }
    return level;
  }

  private findLevel(): f32 {
    let level = (LOWEST_LEVEL + HIGHEST_LEVEL) / 2;
    for (let step = (HIGHEST_LEVEL - LOWEST_LEVEL) / 4; step > 0.02; step /= 2)
      level += this.reservoir.isTooCostly(level, this.correction * this.estimate(level)) ? step : -step;
    return level;
  }

  /** Writes a block at a noise level, and returns its length. */
  encodeAtLevel(level: f32): i32 {
    this.analyze(level);
    this.writeWithin(level, i32(this.reservoir.bufferBits) >> 3);
    const bytes = blockBytes();
    endBlock(0);
    return bytes;
  }

  /** Writes a block that holds a bitrate, and returns its length. */
  encodeAtBitrate(bitrate: i32): i32 {
    const reservoir = this.reservoir;
    reservoir.frameBits = (f64(bitrate) * MAX_LINES) / this.sampleRate;
    this.analyze(reservoir.usualLevel);
    const level = this.writeWithin(this.findLevel(), reservoir.mostBytes);
    // Silence says nothing about the levels and the bits of sound.
    if (level > LOWEST_LEVEL + 1) {
      reservoir.follow(level);
      const ratio = (f32(blockBytes()) * 8) / this.estimate(level);
      this.correction += 0.3 * (min<f32>(max<f32>(ratio, 0.25), 4) - this.correction);
    }
    const bytes = max(blockBytes(), reservoir.leastBytes);
    endBlock(bytes);
    reservoir.spend(bytes);
    return bytes;
  }
}
