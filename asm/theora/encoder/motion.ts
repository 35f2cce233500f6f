// The search of a whole frame, which comes before its quantiser is known for sure and tells a change of scene.

import { arena } from '../../memory/arena';
import { Bytes, Row, rowBytes } from '../../memory/views';
import { Layout, MacroBlock } from '../layout';
import { macroSpread } from './differences';
import { search } from './search';

@unmanaged
export class Finding {
  vector: i32;
  /** Its distance from the prediction by that vector, and from its own mean. */
  distance: i32;
  spread: i32;
}

@unmanaged
export class Motion {
  /** In raster order, with a margin. One that is not searched yet still has the vector of the frame before. */
  private findings: Row<Finding>;
  private pitch: i32;
  private count: i32;

  allot(width: i32, height: i32): void {
    this.pitch = (width >> 4) + 1;
    this.count = this.pitch * ((height >> 4) + 2);
    this.findings = arena.take<Row<Finding>>(rowBytes<Finding>(this.count));
  }

  reset(): void {
    changetype<Bytes>(this.findings).clear(rowBytes<Finding>(this.count));
  }

  @inline
  of(macro: MacroBlock): Finding {
    return this.findings.at((macro.row + 1) * this.pitch + macro.column);
  }

  /** `step` is that of an orthonormal coefficient. Returns whether `previous` is of little use as a prediction. */
  search(layout: Layout, source: Bytes, previous: Bytes, step: f32, thorough: bool): bool {
    const luma = layout.planes.at(0);
    const pitch = this.pitch;
    // A residual as small as this is not coded anyway.
    const enough = i32(step * 16);
    let alone: i64 = 0;
    let predicted: i64 = 0;
    for (let index = 0; index < layout.macroBlockCount; index++) {
      const macro = layout.macroBlocks.at(index);
      const offset = layout.offsets[macro.luma];
      const finding = this.of(macro);
      const near = changetype<Row<Finding>>(finding);
      finding.spread = macroSpread(source.from(offset), luma.up);
      search.start(luma, source.from(offset), previous.from(offset), true, i32(step * 6));
      search.attempt(0, 0);
      if (search.cost > enough) {
        search.guess(finding.vector);
        search.guess(near.at(-1).vector);
        search.guess(near.at(1).vector);
        search.guess(near.at(-pitch).vector);
        search.guess(near.at(pitch).vector);
        search.descend();
        if (search.cost > 4 * enough && 2 * search.cost > finding.spread) {
          for (let reach = 16; reach >= 4; reach >>= 1) search.around(reach, thorough);
          search.descend();
        }
        search.around(1, thorough);
      }
      finding.vector = search.vector;
      finding.distance = search.cost;
      alone += finding.spread + enough;
      predicted += min(search.cost, finding.spread + enough);
    }
    return 10 * predicted > 8 * alone;
  }
}
