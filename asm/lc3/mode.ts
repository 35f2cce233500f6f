// What follows from a frame duration and a sample rate. Modes are built on first use and shared.

import { Dct4 } from '../dsp/dct4';
import { exp2, LOG2_10 } from '../dsp/math';
import { allocate } from '../memory/heap';
import { Bytes, Floats, sizeWith, trailing, View } from '../memory/views';
import { PLUS } from './dialect';
import { bandWidths } from './tables/bands';
import { window2p5ms } from './tables/windows-2p5ms';
import { window5ms } from './tables/windows-5ms';
import { window7p5ms } from './tables/windows-7p5ms';
import { window10ms } from './tables/windows-10ms';

export const MAX_FRAME_SIZE = 960;
/** Samples are floats on the scale of 16-bit integers. */
export const FULL_SCALE: f32 = 32768;
export const MAX_BANDS = 64;
/** The bandwidth indices of 16 and 20 kHz. */
export const SUPER_WIDE_BAND = 3;
export const FULL_BAND = 4;

/** The size of an array of lines, with room for kernels that run a vector or two past the end. */
export const SPECTRUM_BYTES = (MAX_FRAME_SIZE + 32) * 4;

const modes = changetype<View<usize>>(memory.data(5 * 8 * 4, 16));

function windowOf(steps: i32, column: i32): Floats {
  if (steps === 1) return window2p5ms(column);
  if (steps === 2) return window5ms(column);
  return steps === 3 ? window7p5ms(column) : window10ms(column);
}

export function frameSizeOf(steps: i32, rateHz: i32): i32 {
  return PLUS && steps === 0 ? rateHz / 800 : (steps * rateHz) / 400;
}

/** The samples that a frame's window shares with the one before it. */
export function overlapOf(steps: i32, rateHz: i32): i32 {
  if (PLUS && steps === 0) return frameSizeOf(steps, rateHz);
  return frameSizeOf(steps, rateHz) / 2 + (steps === 3 ? rateHz / 500 : rateHz / 800);
}

@unmanaged
export class Mode {
  /** The frame duration in steps of 2.5 ms, or 0 for LC3plus's short frames of 1.25 ms. */
  steps: i32;
  rateHz: i32;
  /** 0 to 5 for 8, 16, 24, 32, 48 and 96 kHz. */
  rateIndex: i32;
  highResolution: bool;
  frameSize: i32;
  overlap: i32;
  /** The spectral lines that are coded. */
  lines: i32;
  bands: i32;
  bandWidths: Bytes;
  dct: Dct4;

  @inline
  get isShort(): bool {
    return PLUS && this.steps === 0;
  }

  /** The frame duration in eighths of 10 ms. */
  @inline
  get eighths(): i32 {
    return max(2 * this.steps, 1);
  }

  /** The pre-emphasis of each of 64 bands. */
  @inline
  get tilt(): Floats {
    return trailing(this);
  }

  /** 2 * frameSize numbers. */
  @inline
  get window(): Floats {
    return trailing(this).from(MAX_BANDS);
  }

  /** The widest bandwidth index of this sample rate. */
  @inline
  get widestBandwidth(): i32 {
    return min(this.rateIndex, FULL_BAND);
  }

  /** The lines up to the edge of a bandwidth. */
  @inline
  linesOf(bandwidth: i32): i32 {
    return (this.isShort ? 10 : 20 * this.steps) * (bandwidth + 1);
  }

  /** The caller has checked that the combination exists. Null means that memory ran out. */
  static of(steps: i32, rateHz: i32, highResolution: bool): Mode | null {
    const column = min(rateHz / 10000, 5) + i32(highResolution);
    return Mode.withTables(steps, rateHz, highResolution, bandWidths(steps, column), windowOf(steps, column));
  }

  static withTables(
    steps: i32,
    rateHz: i32,
    highResolution: bool,
    widths: Bytes,
    window: Floats,
  ): Mode | null {
    const rateIndex = min(rateHz / 10000, 5);
    const slot = steps * 8 + rateIndex + i32(highResolution);
    if (modes[slot] !== 0) return changetype<Mode>(modes[slot]);

    const frameSize = frameSizeOf(steps, rateHz);
    const ownBytes = sizeWith<Mode>(MAX_BANDS + 2 * frameSize + 4);
    const address = allocate(ownBytes + Dct4.bytes(frameSize));
    if (address === 0) return null;
    memory.fill(address, 0, ownBytes);
    modes[slot] = address;

    const mode = changetype<Mode>(address);
    mode.steps = steps;
    mode.rateHz = rateHz;
    mode.rateIndex = rateIndex;
    mode.highResolution = highResolution;
    mode.frameSize = frameSize;
    mode.overlap = overlapOf(steps, rateHz);
    mode.lines = highResolution ? frameSize : mode.linesOf(rateIndex);
    mode.bandWidths = widths;
    while (mode.bandWidths[mode.bands] !== 0) mode.bands++;
    mode.dct = Dct4.init(address + ownBytes, frameSize);
    mode.window.copy(window, frameSize + mode.overlap);
    const tiltDb = 14 + 4 * rateIndex;
    for (let band = 0; band < MAX_BANDS; band++) mode.tilt[band] = f32(exp2((LOG2_10 * band * tiltDb) / 630));
    return mode;
  }
}
