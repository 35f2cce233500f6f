// A coupling channel (ISO/IEC 14496-3, 4.6.8.3) has no speaker. It is added to other channels, with gains of their own.

import { exp2 } from '../../dsp/math';
import { mixInto } from '../../dsp/mix';
import { mulAdd } from '../../dsp/simd';
import { lengthOf } from '../../entropy/huffman';
import { reader } from '../../entropy/msb-reader';
import { Floats, Ints, trailing } from '../../memory/views';
import { Book } from '../codebooks';
import { ElementType, MAX_LINES } from '../syntax';
import { peek, read, readFlag, skip } from './bits';
import { Channel } from './channel';
import { readChannel } from './channel-stream';
import { differenceOf, findScaleFactor } from './huffman';
import { GROUP_STEP, MAX_FRAME_BANDS } from './line-order';
import { Mode } from './mode';
import { leftSections } from './sections';

/** Where in the decoding of its targets a coupling channel is added. */
export const enum CouplingPoint {
  BeforeTns = 0,
  AfterTns = 1,
  /** The coupling channel has windows of its own, so it is added as samples. */
  Samples = 2,
}

/** Eight elements, each of which may be a pair. */
const MAX_TARGETS = 16;

/** Names one channel of an element. */
export function targetOf(type: ElementType, tag: i32, side: i32): i32 {
  return (type << 5) | (tag << 1) | side;
}

function readDifference(): i32 {
  const slot = findScaleFactor(peek(min(reader.position, reader.end)));
  skip(lengthOf(slot));
  return differenceOf(slot);
}

/** A step of 2^`scale` eighths of an octave lowers the gain. */
function gainAt(steps: i32, scale: i32): f32 {
  return f32(exp2(min(max(f64(-steps << scale) / 8, -60), 60)));
}

@unmanaged
export class Coupling {
  point: CouplingPoint;
  private targetCount: i32;

  /** The frame's samples, if they are what is added. SBR may have doubled them. */
  @inline
  get samples(): Floats {
    return trailing(this);
  }

  /** Each target's name, above the eight bits that hold the number of its list of gains. */
  @inline
  private get targets(): Ints {
    return changetype<Ints>(this.samples.from(2 * MAX_LINES));
  }

  @inline
  private gainsOf(list: i32): Floats {
    return changetype<Floats>(this.targets).from(MAX_TARGETS + list * MAX_FRAME_BANDS);
  }

  /** Reads a coupling_channel_element after its tag. Returns false if it is damaged. */
  read(channel: Channel, mode: Mode): bool {
    const isIndependent = readFlag();
    let lists = 0;
    this.targetCount = 0;
    for (let left = read(3) + 1; left > 0; left--, lists++) {
      const type = read(1);
      const tag = read(4);
      // With a bit for each side, the two have their own gains. With neither, they share them.
      const sides = type === ElementType.Pair ? read(2) : 2;
      if (sides !== 1) this.targets[this.targetCount++] = (targetOf(type, tag, 0) << 8) | lists;
      if (sides === 3) lists++;
      if (sides !== 2) this.targets[this.targetCount++] = (targetOf(type, tag, 1) << 8) | lists;
    }
    const domain = read(1);
    this.point = isIndependent ? CouplingPoint.Samples : domain;
    const hasSigns = readFlag();
    const scale = read(2);
    if (!readChannel(channel, leftSections, mode, false)) return false;

    for (let list = 0; list < lists; list++) {
      const gains = this.gainsOf(list);
      const isCommon = list === 0 || isIndependent || readFlag();
      const steps = list > 0 && isCommon ? readDifference() : 0;
      if (isIndependent) gains[0] = gainAt(steps, scale);
      else setBandGains(gains, steps, !isCommon, scale, hasSigns && !isCommon);
    }
    return !reader.overran;
  }

  /** Adds `channel` to the spectrum or the `count` samples of the channel that `target` names, if that is a target. */
  addTo(target: i32, values: Floats, count: i32, channel: Channel, mode: Mode): void {
    for (let i = 0; i < this.targetCount; i++) {
      if (this.targets[i] >> 8 !== target) continue;
      const gains = this.gainsOf(this.targets[i] & 255);
      if (this.point === CouplingPoint.Samples) mixInto(values, this.samples, gains[0], count);
      else addBands(channel, mode, gains, values);
    }
  }
}

export const COUPLING_BYTES = 16 + 4 * (2 * MAX_LINES + MAX_TARGETS * (1 + MAX_FRAME_BANDS));

/** With `differs`, a difference is read for each band. A band without lines adds nothing, even where TNS has rung into it. */
function setBandGains(gains: Floats, steps: i32, differs: bool, scale: i32, hasSigns: bool): void {
  gains.clear(MAX_FRAME_BANDS);
  for (let index = 0; index < leftSections.count; index++) {
    const section = leftSections.at(index);
    for (let band = section.start; section.book !== Book.Zero && band < section.end; band++) {
      if (differs) steps += readDifference();
      const gain = gainAt(hasSigns ? steps >> 1 : steps, scale);
      gains[band] = hasSigns && (steps & 1) !== 0 ? -gain : gain;
    }
  }
}

function addBands(channel: Channel, mode: Mode, gains: Floats, spectrum: Floats): void {
  const order = channel.orderIn(mode);
  const end = order.at(GROUP_STEP * (order.groups - 1) + order.bands.count);
  for (let quad = order.at(0); quad.isBefore(end); quad = quad.next) {
    const lines = quad.lines(spectrum);
    lines.setVec(0, mulAdd(lines.vec(0), quad.lines(channel.spectrum).vec(0), quad.ofBand(gains)));
  }
}
