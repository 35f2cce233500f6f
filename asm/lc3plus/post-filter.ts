// LC3's long-term post-filter, which here goes on through a loss, and adapts its gain in short frames.

import { copyVectors } from '../dsp/vector';
import { Frame } from '../lc3/frame';
import { History } from '../lc3/history';
import {
  FilterSetting,
  filtered,
  filterFrame,
  gainOfStrength,
  historyOf,
  lagOf,
  MAX_ORDER,
  OFF,
  reachOf,
  strengthOf,
} from '../lc3/ltpf-synthesis';
import { Mode } from '../lc3/mode';
import { Floats, sizeWith, trailing } from '../memory/views';
import { adaptSetting } from './short/filter-gain';

/** What a short frame does in place of a change of its own. */
const enum Duty {
  None,
  /** The second half of the last frame's change. */
  Resume,
  /** It has the first half of a lag, and nothing to resume. */
  Bypass,
}

const next = changetype<FilterSetting>(memory.data(16, 16));

@unmanaged
export class PostFilter {
  /** By how much the pitch moved into the last frame that was whole, as a share of the lag before. */
  pitchChange: f32;
  private outputs: History;
  /** The size of the last good frame, and what that allows. */
  private bytes: i32;
  private strength: i32;
  private duty: Duty;
  private steadyFrames: i32;
  /** The samples that have passed unfiltered. Once they fill `outputs`, that is left behind, as the input has them. */
  private passed: i32;

  static bytes(mode: Mode): usize {
    return (
      sizeWith<PostFilter>(8) +
      (mode.highResolution ? 0 : History.bytes(mode.frameSize, historyOf(mode.rateHz, false)))
    );
  }

  /** The memory holds zeros. */
  static init(address: usize, mode: Mode): PostFilter {
    const filter = changetype<PostFilter>(address);
    if (!mode.highResolution)
      filter.outputs = History.init(
        address + sizeWith<PostFilter>(8),
        mode,
        historyOf(mode.rateHz, false),
        filtered,
      );
    return filter;
  }

  /** The setting of the last frame. Its lag is 0 if there was no pitch. */
  @inline
  get current(): FilterSetting {
    return changetype<FilterSetting>(trailing(this));
  }

  @inline
  private get previous(): FilterSetting {
    return changetype<FilterSetting>(trailing(this).from(4));
  }

  preloadNext(mode: Mode): void {
    if (this.passed < historyOf(mode.rateHz, mode.highResolution)) this.outputs.preloadNext(mode);
  }

  /** Returns the frame of `input`, filtered. */
  run(mode: Mode, frame: Frame, isHalfway: bool, input: History): Floats {
    const pitch = frame.pitch;
    if (frame.bytes !== this.bytes) this.strength = mode.highResolution ? OFF : strengthOf(mode, frame.bytes);
    this.bytes = frame.bytes;
    next.active = pitch.active && this.strength !== OFF;
    next.strength = this.strength;
    next.lag = pitch.present ? lagOf(mode, pitch) : 0;
    next.gain = next.active ? gainOfStrength(this.strength) : 0;
    this.pitchChange = f32(abs(next.lag - this.current.lag)) / f32(max(this.current.lag, 4));
    if (!isHalfway) this.duty = Duty.None;
    else if (this.duty === Duty.None) this.duty = Duty.Bypass;
    return this.filter(mode, input);
  }

  /** For a concealed frame: the last setting with its gain damped, or a fade-out if `damping` is negative. */
  runOn(mode: Mode, damping: f32, input: History): Floats {
    next.copy(this.current);
    if (damping < 0) next.active = false;
    // The threshold ends the fade before it reaches denormals.
    else next.gain = next.gain > 1e-6 ? next.gain * damping : 0;
    return this.filter(mode, input);
  }

  private filter(mode: Mode, input: History): Floats {
    const outputs = this.outputs;
    const kept = historyOf(mode.rateHz, mode.highResolution);
    if (!mode.isShort && !this.current.active && !next.active) {
      if (this.passed < kept) {
        outputs.keep(mode, input.frame);
        this.passed += mode.frameSize;
      }
      this.current.copy(next);
      return input.frame;
    }
    if (this.passed >= kept) outputs.takeOver(input, kept);
    this.passed = 0;
    const mayFilter = this.previous.active || this.current.active || next.active;
    const source = mayFilter ? input.recall(MAX_ORDER) : input.frame;
    const lag = max(max(this.previous.lag, this.current.lag), next.lag);
    const output = outputs.recall(reachOf(mode, lag));
    copyVectors(source, mode.frameSize, output);
    if (this.duty === Duty.None) {
      if (mode.isShort) {
        this.steadyFrames = adaptSetting(mode, this.current, next, this.strength, this.steadyFrames, output);
        this.previous.copy(this.current);
        this.duty = Duty.Resume;
      }
      filterFrame(mode, this.current, next, source, output, 0);
      this.current.copy(next);
    } else {
      if (this.duty === Duty.Resume) filterFrame(mode, this.previous, this.current, source, output, 0.5);
      this.duty = Duty.None;
    }
    outputs.keep(mode, output);
    return output;
  }
}
