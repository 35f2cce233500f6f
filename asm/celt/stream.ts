// What a decoder keeps, and an encoder that follows it: the levels of the bands and the output so far.

import { clipPcm, PcmFormat, writePcm } from '../dsp/pcm';
import { onePole } from '../dsp/recurrence';
import { add, splat } from '../dsp/simd';
import { scale } from '../dsp/vector';
import { Floats, sizeWith, trailing } from '../memory/views';
import { allocate } from './allocation';
import { codeShapes, normalize } from './bands';
import { codeFineLevels, finishLevels } from './energy';
import {
  AREA_BYTES,
  amplitudes,
  areaAt,
  channelOf,
  EMPHASIS,
  FULL_SCALE,
  frame,
  HISTORY,
  PITCH,
  shapes,
  spectrum,
} from './frame';
import { BAND_SLOTS } from './layout';
import { Mode } from './mode';
import { addPrediction } from './pitch';
import { codeChanges } from './resolution';
import { usedBits } from './symbols';
import { inverseMdct } from './transforms';
import { scaleAttack, weighBlocks, weighsBlocks } from './transient';

/** Far above full scale. A pitch gain above 1 could else grow without end. */
const CEILING: f32 = 1e8;

/** A frame and its overlap, of one channel. */
export const fresh = areaAt(memory.data(AREA_BYTES, 16));

// Where the arrays lie, after the fields.
const LAST_OUTPUTS = 2 * BAND_SLOTS;
const HISTORIES = LAST_OUTPUTS + 4;

@unmanaged
export class Stream {
  mode: Mode;
  channels: i32;

  static bytes(mode: Mode, channels: i32): usize {
    return sizeWith<Stream>(HISTORIES + channels * (HISTORY + mode.overlap) + 8);
  }

  @inline
  get levels(): Floats {
    return trailing(this);
  }

  @inline
  get historyStep(): i32 {
    return HISTORY + this.mode.overlap;
  }

  /** With the emphasis. The next frame's overlap follows it. */
  @inline
  historyOf(channel: i32): Floats {
    return trailing(this).from(HISTORIES + channel * this.historyStep);
  }

  /** Codes all that follows the coarse levels, in a packet of `bytes`. */
  codeDetail(choice: i32, bytes: i32, rebuild: bool): void {
    codeChanges(choice, bytes);
    allocate(8 * bytes - usedBits() - 1);
    codeFineLevels(this.levels);
    codeShapes(bytes, rebuild);
    finishLevels(this.levels, bytes);
  }

  /** Adds the frame that was coded to the history. */
  synthesize(): void {
    const bands = this.mode.bands;
    const isWeighed = weighsBlocks();
    if (isWeighed) weighBlocks(0, frame.attack + 1);
    for (let channel = 0; channel < this.channels; channel++) {
      const lines = channelOf(spectrum, channel);
      for (let band = frame.firstBand; band < bands; band++) {
        const start = frame.edge(band);
        const count = frame.edge(band + 1) - start;
        const shape = channelOf(shapes, channel).from(start);
        if (isWeighed) normalize(shape, count, 1);
        scale(shape, amplitudes[channel * BAND_SLOTS + band], count, lines.from(start));
      }
      lines.from(frame.edge(bands)).clear(frame.size - frame.edge(bands));
      if (frame.has(PITCH)) addPrediction(channel, 1);
      lines.clear(frame.edge(frame.firstBand));
      inverseMdct(lines, fresh);
      scaleAttack(fresh, true);
      this.append(channel);
    }
  }

  /** Moves a channel's history on by `fresh`. */
  append(channel: i32): void {
    const history = this.historyOf(channel);
    const kept = HISTORY - frame.size;
    for (let n = 0; n < this.mode.overlap; n += 4)
      fresh.setVec(n, add(fresh.vec(n), history.vec(HISTORY + n)));
    clipPcm(fresh, frame.span, fresh, CEILING);
    history.copy(history.from(frame.size), kept);
    history.from(kept).copy(fresh, frame.span);
  }

  /** Gives the last frame, without the emphasis. Channels lie `channelStep` bytes apart. */
  give(format: PcmFormat, pcm: usize, stride: i32, channelStep: usize): void {
    const last = trailing(this).from(LAST_OUTPUTS);
    for (let channel = 0; channel < this.channels; channel++, pcm += channelStep) {
      const x = this.historyOf(channel).from(HISTORY - frame.size);
      // So faint an offset is never heard, and keeps silence from ending in slow denormals.
      for (let n = 0, y = last.splat(channel); n < frame.size; n += 4) {
        y = onePole(add(x.vec(n), splat(1e-25)), y, EMPHASIS);
        fresh.setVec(n, y);
      }
      last[channel] = fresh[frame.size - 1];
      clipPcm(fresh, frame.size, fresh, CEILING);
      writePcm(format, fresh, FULL_SCALE, frame.size, pcm, stride);
    }
  }
}
