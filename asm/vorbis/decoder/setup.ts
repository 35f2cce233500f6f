// The setup header (section 4.2.4).

import { arena } from '../../memory/arena';
import { Floats, Ints, Row, rowBytes } from '../../memory/views';
import { shelf } from './codebook';
import { Floor0 } from './floor0';
import { Floor1 } from './floor1';
import { Mapping } from './mapping';
import { packet } from './packet';
import { Residue } from './residue';

/** The most of each kind of part. */
const MAX_PARTS = 64;

/** What is wrong. bindings/vorbis/decoder.ts mirrors this. */
export const enum Fault {
  None,
  NoRoom,
  Codebook,
  Floor,
  Residue,
  Mapping,
  Mode,
}

@unmanaged
export class Floor {
  private pairs: Floor0 | null;
  private posts: Floor1 | null;

  setUp(shortLines: i32, longLines: i32): bool {
    const kind = packet.read(16);
    this.pairs = kind === 0 ? Floor0.setUp(shortLines, longLines) : null;
    this.posts = kind === 1 ? Floor1.setUp() : null;
    return (this.pairs !== null || this.posts !== null) && !packet.overran;
  }

  /** `values` has room for 256 numbers. Returns whether the channel sounds. */
  read(values: usize): bool {
    const posts = this.posts;
    if (posts !== null) return posts.read(changetype<Ints>(values));
    return changetype<Floor0>(this.pairs).read(changetype<Floats>(values));
  }

  render(values: usize, lines: i32, curve: Floats): void {
    const posts = this.posts;
    if (posts !== null) posts.render(changetype<Ints>(values), lines, curve);
    else changetype<Floor0>(this.pairs).render(changetype<Floats>(values), lines, curve);
  }
}

@unmanaged
export class Mode {
  long: bool;
  mapping: Mapping;
}

@unmanaged
export class Setup {
  floors: Row<Floor>;
  residues: Row<Residue>;
  modes: Row<Mode>;
  modeCount: i32;

  read(channels: i32, shortLines: i32, longLines: i32): Fault {
    const parts = rowBytes<Floor>(1) + rowBytes<Residue>(1) + rowBytes<Mapping>(1) + rowBytes<Mode>(1);
    if (!arena.has(MAX_PARTS * parts)) return Fault.NoRoom;
    this.floors = arena.take<Row<Floor>>(rowBytes<Floor>(MAX_PARTS));
    this.residues = arena.take<Row<Residue>>(rowBytes<Residue>(MAX_PARTS));
    this.modes = arena.take<Row<Mode>>(rowBytes<Mode>(MAX_PARTS));
    const mappings = arena.take<Row<Mapping>>(rowBytes<Mapping>(MAX_PARTS));

    if (!shelf.setUp()) return Fault.Codebook;
    // These are placeholders for transforms in time.
    for (let left = packet.read(6); left >= 0; left--) if (packet.read(16) !== 0) return Fault.Floor;
    const floors = packet.read(6) + 1;
    for (let i = 0; i < floors; i++) if (!this.floors.at(i).setUp(shortLines, longLines)) return Fault.Floor;
    const residues = packet.read(6) + 1;
    for (let i = 0; i < residues; i++)
      if (!this.residues.at(i).setUp() || packet.overran) return Fault.Residue;
    const mappingCount = packet.read(6) + 1;
    for (let i = 0; i < mappingCount; i++) {
      if (!mappings.at(i).setUp(channels, floors, residues) || packet.overran) return Fault.Mapping;
    }
    this.modeCount = packet.read(6) + 1;
    for (let i = 0; i < this.modeCount; i++) {
      this.modes.at(i).long = packet.flag();
      const windowAndTransform = packet.read(32);
      const mapping = packet.read(8);
      if (windowAndTransform !== 0 || mapping >= mappingCount) return Fault.Mode;
      this.modes.at(i).mapping = mappings.at(mapping);
    }
    return packet.flag() && !packet.overran ? Fault.None : Fault.Mode;
  }
}
