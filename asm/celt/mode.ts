// What follows from a sample rate and a frame size. A frame is 1, 2, 4 or 8 short blocks long.

import { ChirpDct4 } from '../dsp/chirp-dct4';
import { Dct4 } from '../dsp/dct4';
import { sinTurns } from '../dsp/math';
import { aligned, Bytes, Floats, Ints, sizeWith, trailing, View } from '../memory/views';
import { logAbove } from './integer-math';
import { BAND_SLOTS, layOut } from './layout';
import { QUALITIES } from './tables';

export const MAX_FRAME_SIZE = 1024;
export const MAX_OVERLAP = 512;

// Where the arrays lie, after the fields.
const LOG_WIDTHS = BAND_SLOTS;
const PLANS = 2 * BAND_SLOTS;
const ALLOCATIONS = PLANS + 4;
const WINDOW = ALLOCATIONS + (QUALITIES * BAND_SLOTS) / 4;
const FLOATS = WINDOW + MAX_OVERLAP;

function isSmooth(size: i32): bool {
  for (let factor = 2; factor <= 5; factor++) while (size % factor === 0) size /= factor;
  return size === 1;
}

function planBytes(size: i32): usize {
  return aligned(isSmooth(size) ? Dct4.bytes(size) : ChirpDct4.bytes(size));
}

@unmanaged
export class Mode {
  rate: i32;
  blockSize: i32;
  /** A multiple of 4. */
  overlap: i32;
  bands: i32;
  private smooth: bool;

  static bytes(blockSize: i32, shifts: i32): usize {
    let bytes = sizeWith<Mode>(FLOATS);
    for (let shift = 0; shift <= shifts; shift++) bytes += planBytes(blockSize << shift);
    return bytes;
  }

  /** For frames of up to `blockSize << shifts` samples. */
  init(rate: i32, blockSize: i32, shifts: i32, overlap: i32): void {
    memory.fill(changetype<usize>(this), 0, sizeWith<Mode>(FLOATS));
    this.rate = rate;
    this.blockSize = blockSize;
    this.overlap = overlap;
    this.smooth = isSmooth(blockSize);
    this.bands = layOut(rate, blockSize, this.edges, this.allocationOf(0));
    for (let band = 0; band < this.bands; band++) this.logWidths[band] = logAbove(this.widthOf(band), 3);
    for (let n = 0; n < overlap; n++) {
      const sine = sinTurns((f64(n) + 0.5) / f64(4 * overlap));
      this.window[n] = f32(sinTurns((sine * sine) / 4));
    }
    let plan = trailing(this).from(FLOATS).address;
    for (let shift = 0; shift <= shifts; plan += planBytes(blockSize << shift++)) {
      this.plans[shift] = plan;
      if (this.smooth) Dct4.init(plan, blockSize << shift);
      else ChirpDct4.init(plan, blockSize << shift);
    }
  }

  @inline
  get edges(): Ints {
    return changetype<Ints>(trailing(this));
  }

  /** In eighths of a bit. */
  @inline
  get logWidths(): Ints {
    return this.edges.from(LOG_WIDTHS);
  }

  @inline
  get window(): Floats {
    return trailing(this).from(WINDOW);
  }

  @inline
  private get plans(): View<usize> {
    return changetype<View<usize>>(trailing(this).from(PLANS));
  }

  @inline
  widthOf(band: i32): i32 {
    return this.edges[band + 1] - this.edges[band];
  }

  @inline
  allocationOf(quality: i32): Bytes {
    return changetype<Bytes>(trailing(this).from(ALLOCATIONS)).from(quality * BAND_SLOTS);
  }

  /** A DCT-IV of `blockSize << shift` numbers. Two more may come out. */
  transform(shift: i32, input: Floats, output: Floats, scale: f32): void {
    if (this.smooth) changetype<Dct4>(this.plans[shift]).transform(input, output, scale);
    else changetype<ChirpDct4>(this.plans[shift]).transform(input, output, scale);
  }
}
