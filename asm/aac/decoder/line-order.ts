// The order in which a frame codes its lines. Short windows come in groups, and a group has each band of all its
// windows before the next band. With that order written out quad by quad, every stage is one loop with no branch at
// the end of a band, and is the same for long and short windows.

import { Ints, View } from '../../memory/views';
import { Bands } from '../bands';
import { MAX_LINES } from '../syntax';

/** The bands of a frame are numbered through. Those of a group of short windows start at a multiple of this. */
export const GROUP_STEP = 16;
export const MAX_FRAME_BANDS = 8 * GROUP_STEP;

/** Four lines of the spectrum. */
@unmanaged
export class Quad {
  /** Where they lie in a spectrum, in bytes. */
  private offset: u16;
  /** Where the number of their band lies in an array of 32-bit numbers, in bytes. */
  private bandOffset: u16;

  @inline
  get next(): Quad {
    return changetype<Quad>(changetype<usize>(this) + offsetof<Quad>());
  }

  @inline
  isBefore(other: Quad): bool {
    return changetype<usize>(this) < changetype<usize>(other);
  }

  @inline
  lines(spectrum: View<f32>): View<f32> {
    return changetype<View<f32>>(spectrum.address + this.offset);
  }

  /** Their band's number among `numbers`, in every lane. */
  @inline
  ofBand(numbers: View<f32>): v128 {
    return v128.load32_splat(numbers.address + this.bandOffset);
  }

  @inline
  set(line: i32, band: i32): void {
    this.offset = u16(4 * line);
    this.bandOffset = u16(4 * band);
  }
}

@unmanaged
export class LineOrder {
  groups: i32;
  bands: Bands;

  /** The first quad of a band. After the last band of a group comes the group's end. */
  @inline
  at(band: i32): Quad {
    return changetype<Quad>(this.starts[band]);
  }

  @inline
  private get starts(): Ints {
    return changetype<Ints>(changetype<usize>(this) + offsetof<LineOrder>());
  }

  /** `grouping` has a bit for each window but the first, the last lowest. It is set if the window joins the one before. */
  start(bands: Bands, windows: i32, grouping: i32): void {
    let quad = changetype<Quad>(this.starts.from(MAX_FRAME_BANDS));
    this.bands = bands;
    this.groups = 0;
    for (let first = 0, end = 1; first < windows; first = end++) {
      while (end < windows && ((grouping >> (7 - end)) & 1) !== 0) end++;
      const base = GROUP_STEP * this.groups++;
      for (let band = 0; band < bands.count; band++) {
        this.starts[base + band] = changetype<i32>(quad);
        for (let window = first; window < end; window++) {
          for (let at = bands.starts[band]; at < bands.starts[band + 1]; at++, quad = quad.next)
            quad.set(window * bands.lines + 4 * at, base + band);
        }
      }
      this.starts[base + bands.count] = changetype<i32>(quad);
    }
  }
}

export const LINE_ORDER_BYTES = i32(offsetof<LineOrder>()) + 4 * MAX_FRAME_BANDS + MAX_LINES;
