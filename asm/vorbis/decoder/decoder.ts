// An audio packet, stage by stage (section 4.3).

import { mul, splat } from '../../dsp/simd';
import { arena } from '../../memory/arena';
import { Bytes, Floats, Row, rowBytes } from '../../memory/views';
import { Block } from '../block';
import { decouple, Mapping } from './mapping';
import { overlapAndAdd } from './overlap';
import { bitsOf, packet } from './packet';
import { Spectra } from './residue';
import { Fault, Floor, Setup } from './setup';

const FLOOR_BYTES = 256 * 4;
/** No real line comes near this. Beyond it lie infinities, which would spread as NaN. */
const LOUDEST: f32 = 1e6;

const curve = changetype<Floats>(memory.data((4096 + 16) * 4, 16)).from(4);
const bundle = changetype<Spectra>(memory.data(256 * 4, 16));

@unmanaged
class Channel {
  spectrum: Floats;
  kept: Floats;
  floor: Floor;
  floorValues: usize;
  sounds: bool;
  /** A silent channel has a residue all the same if it is coupled with one that sounds. */
  hasResidue: bool;
}

@unmanaged
export class Decoder {
  setup: Setup;
  /** The block of the packet before. */
  before: Block | null;
  private channelCount: i32;
  private channels: Row<Channel>;
  private short: Block;
  private long: Block;
  private work: Floats;
  private classes: Bytes;

  setUp(channels: i32, shortLines: i32, longLines: i32): Fault {
    const short = Block.of(shortLines);
    const long = Block.of(longLines);
    const lines = channels * longLines;
    if (short === null || long === null) return Fault.NoRoom;
    if (!arena.has(11 * lines + channels * (FLOOR_BYTES + 64) + 64)) return Fault.NoRoom;
    this.short = short;
    this.long = long;
    this.before = null;
    this.channelCount = channels;
    this.channels = arena.take<Row<Channel>>(rowBytes<Channel>(channels));
    this.work = arena.take<Floats>(4 * lines);
    this.classes = arena.take<Bytes>(lines);
    for (let i = 0; i < channels; i++) {
      const channel = this.channels.at(i);
      channel.spectrum = arena.take<Floats>(4 * longLines);
      channel.kept = arena.take<Floats>(2 * longLines);
      channel.floorValues = arena.take<usize>(FLOOR_BYTES);
    }
    this.setup = arena.take<Setup>(offsetof<Setup>());
    return this.setup.read(channels, shortLines, longLines);
  }

  /** Each channel's samples start `step` after the last one's. Returns their number, or -1 if this is no audio. */
  decode(output: Floats, step: i32): i32 {
    const setup = this.setup;
    if (packet.flag()) return -1;
    const number = packet.read(bitsOf(setup.modeCount - 1));
    if (packet.overran || number >= setup.modeCount) return -1;
    const mode = setup.modes.at(number);
    // A long block tells its neighbours' sizes, which they do themselves.
    if (mode.long) packet.position += 2;
    const block = mode.long ? this.long : this.short;
    this.readFloors(mode.mapping);
    this.readResidues(mode.mapping, block.lines);
    return this.synthesize(block, output, step);
  }

  /** A silent block of the size before, into which the audio fades. */
  conceal(output: Floats, step: i32): i32 {
    const before = this.before;
    for (let i = 0; i < this.channelCount; i++) this.channels.at(i).sounds = false;
    return before === null ? 0 : this.synthesize(before, output, step);
  }

  private readFloors(mapping: Mapping): void {
    for (let i = 0; i < this.channelCount; i++) {
      const channel = this.channels.at(i);
      channel.floor = this.setup.floors.at(mapping.floorOfSubmap[mapping.submapOfChannel[i]]);
      channel.hasResidue = channel.sounds = channel.floor.read(channel.floorValues);
    }
    for (let i = 0; i < mapping.steps; i++) {
      const magnitude = this.channels.at(mapping.pairs[2 * i]);
      const angle = this.channels.at(mapping.pairs[2 * i + 1]);
      magnitude.hasResidue = angle.hasResidue = magnitude.hasResidue || angle.hasResidue;
    }
  }

  private readResidues(mapping: Mapping, lines: i32): void {
    for (let submap = 0; submap < mapping.submaps; submap++) {
      const residue = this.setup.residues.at(mapping.residueOfSubmap[submap]);
      let count = 0;
      let any = false;
      for (let i = 0; i < this.channelCount; i++) {
        const channel = this.channels.at(i);
        if (i32(mapping.submapOfChannel[i]) !== submap) continue;
        if (channel.hasResidue) any = true;
        else channel.spectrum.clear(lines);
        if (channel.hasResidue || residue.kind === 2) bundle[count++] = channel.spectrum.address;
      }
      if (any) residue.read(bundle, count, lines, this.work, this.classes);
    }
    for (let i = mapping.steps - 1; i >= 0; i--) {
      const magnitude = this.channels.at(mapping.pairs[2 * i]);
      decouple(magnitude.spectrum, this.channels.at(mapping.pairs[2 * i + 1]).spectrum, lines);
    }
  }

  private synthesize(block: Block, output: Floats, step: i32): i32 {
    const lines = block.lines;
    const before = this.before;
    for (let i = 0; i < this.channelCount; i++, output = output.from(step)) {
      const channel = this.channels.at(i);
      if (channel.sounds) {
        channel.floor.render(channel.floorValues, lines, curve);
        for (let k = 0, residue = channel.spectrum; k < lines; k += 4) {
          const line = mul(curve.vec(k), residue.vec(k));
          curve.setVec(k, v128.and(line, f32x4.lt(f32x4.abs(line), splat(LOUDEST))));
        }
        block.dct.transform(curve, curve, 1);
      } else curve.clear(lines);
      if (before === null) channel.kept.copy(curve, lines >> 1);
      else overlapAndAdd(before, channel.kept, block, curve, output);
    }
    this.before = block;
    return before === null ? 0 : (before.lines + lines) >> 1;
  }
}
