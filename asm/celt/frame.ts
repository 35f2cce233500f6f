// The frame that is being coded: its header, and the work areas that all streams use in turn.

import { Bytes, Floats } from '../memory/views';
import { BAND_SLOTS } from './layout';
import { MAX_FRAME_SIZE, MAX_OVERLAP, Mode } from './mode';
import { codeUniform } from './symbols';

/** The samples of its output that a stream keeps. */
export const HISTORY = 1024;
/** The codec counts in 16 bits. */
export const FULL_SCALE: f32 = 32768;
export const EMPHASIS: f32 = 0.8;
/** The value of `attenuation` that stands for a gain in the time domain. */
export const IN_TIME = 3;

/** The floats from one channel of a work area to the next. */
export const CHANNEL_STEP = MAX_FRAME_SIZE + MAX_OVERLAP + 32;
export const AREA_BYTES = 4 * (2 * CHANNEL_STEP + 32);

/** An area has room before its start too. */
export function areaAt(address: usize): Floats {
  return changetype<Floats>(address).from(32);
}

export function channelOf(area: Floats, channel: i32): Floats {
  return area.from(channel * CHANNEL_STEP);
}

/** The lines of short blocks are interleaved. */
export const spectrum = areaAt(memory.data(AREA_BYTES, 16));
/** The spectrum with each band scaled to length 1. */
export const shapes = areaAt(memory.data(AREA_BYTES, 16));
/** The lengths of the bands, `BAND_SLOTS` for each channel. */
export const amplitudes = changetype<Floats>(memory.data(4 * 2 * BAND_SLOTS, 16));

/** The energies do not depend on the last frame's. */
export const INTRA = 1;
/** The lowest lines are predicted from a stretch of the history. */
export const PITCH = 2;
export const SHORT_BLOCKS = 4;
/** Pulses are spread, and bands may change their resolution in time. */
export const SPREADING = 8;

/** The sets of flags that there are, in the order of their codes. */
const KINDS = changetype<Bytes>(memory.data<u8>([8, 10, 0, 12, 2, 1, 9, 13]));

@unmanaged
class Frame {
  mode: Mode;
  channels: i32;
  /** The frame has 2^`shift` blocks' worth of samples. */
  shift: i32;
  size: i32;
  /** The bands below are silent. */
  firstBand: i32;
  flags: i32;
  /** With short blocks: by how many octaves the encoder turned down what follows `attack`, which is a block or a sample. */
  attenuation: i32;
  attack: i32;
  pitchPlace: i32;
  pitchGain: i32;

  @inline
  has(flag: i32): bool {
    return (this.flags & flag) !== 0;
  }

  /** The first line of a band. */
  @inline
  edge(band: i32): i32 {
    return this.mode.edges[band] << this.shift;
  }

  /** With the overlap. */
  @inline
  get span(): i32 {
    return this.size + this.mode.overlap;
  }
}

export const frame = changetype<Frame>(memory.data(offsetof<Frame>(), 8));

export function startFrame(mode: Mode, channels: i32, shift: i32, firstBand: i32): void {
  frame.mode = mode;
  frame.channels = channels;
  frame.shift = shift;
  frame.size = mode.blockSize << shift;
  frame.firstBand = firstBand;
  frame.flags = frame.attenuation = frame.attack = 0;
}

export function codeHeader(): void {
  let kind = 0;
  while (kind < 7 && KINDS[kind] !== frame.flags) kind++;
  const group = i32(codeUniform(kind < 2 ? kind : kind < 6 ? 2 : 3, 4));
  if (group < 2) kind = group;
  else kind = group === 2 ? 2 + codeUniform(kind - 2, 4) : 6 + codeUniform(kind - 6, 2);
  frame.flags = KINDS[kind];

  if (frame.span >= HISTORY) frame.flags &= ~PITCH;
  if (frame.has(PITCH)) {
    frame.pitchPlace = codeUniform(frame.pitchPlace, HISTORY - frame.span);
    frame.pitchGain = codeUniform(frame.pitchGain, 16);
  }
  if (!frame.has(SHORT_BLOCKS)) return;
  frame.attenuation = codeUniform(frame.attenuation, 4);
  if (frame.attenuation === IN_TIME) frame.attack = codeUniform(frame.attack, frame.span);
  else if (frame.attenuation > 0 && frame.shift > 1)
    frame.attack = codeUniform(frame.attack, (1 << frame.shift) - 1);
}
