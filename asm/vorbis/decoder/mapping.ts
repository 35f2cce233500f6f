// Mappings (sections 4.2.4 and 4.3.5): which floor and residue each channel has, and which channels are coupled.

import { add, choose, flipSigns, sub, zeros } from '../../dsp/simd';
import { arena } from '../../memory/arena';
import { Bytes, Floats } from '../../memory/views';
import { bitsOf, packet } from './packet';

/** Turns a magnitude and an angle back into two channels. */
export function decouple(first: Floats, second: Floats, lines: i32): void {
  for (let i = 0; i < lines; i += 4) {
    const magnitude = first.vec(i);
    const angle = second.vec(i);
    const positive = f32x4.gt(angle, zeros());
    const turn = flipSigns(angle, f32x4.le(magnitude, zeros()));
    first.setVec(i, choose(positive, magnitude, add(magnitude, turn)));
    second.setVec(i, choose(positive, sub(magnitude, turn), magnitude));
  }
}

@unmanaged
export class Mapping {
  /** For each step, the channel of the magnitude and that of the angle. */
  steps: i32;
  pairs: Bytes;
  submaps: i32;
  submapOfChannel: Bytes;
  floorOfSubmap: Bytes;
  residueOfSubmap: Bytes;

  setUp(channels: i32, floors: i32, residues: i32): bool {
    if (packet.read(16) !== 0 || !arena.has(1024)) return false;
    this.submaps = packet.flag() ? packet.read(4) + 1 : 1;
    this.steps = packet.flag() ? packet.read(8) + 1 : 0;
    this.pairs = arena.take<Bytes>(2 * this.steps);
    for (let i = 0; i < this.steps; i++) {
      const magnitude = packet.read(bitsOf(channels - 1));
      const angle = packet.read(bitsOf(channels - 1));
      if (magnitude === angle || max(magnitude, angle) >= channels) return false;
      this.pairs[2 * i] = u8(magnitude);
      this.pairs[2 * i + 1] = u8(angle);
    }
    if (packet.read(2) !== 0) return false;
    this.submapOfChannel = arena.take<Bytes>(channels);
    for (let i = 0; i < channels; i++) {
      this.submapOfChannel[i] = u8(this.submaps > 1 ? packet.read(4) : 0);
      if (i32(this.submapOfChannel[i]) >= this.submaps) return false;
    }
    this.floorOfSubmap = arena.take<Bytes>(this.submaps);
    this.residueOfSubmap = arena.take<Bytes>(this.submaps);
    for (let i = 0; i < this.submaps; i++) {
      packet.position += 8;
      this.floorOfSubmap[i] = u8(packet.read(8));
      this.residueOfSubmap[i] = u8(packet.read(8));
      if (i32(this.floorOfSubmap[i]) >= floors || i32(this.residueOfSubmap[i]) >= residues) return false;
    }
    return true;
  }
}
