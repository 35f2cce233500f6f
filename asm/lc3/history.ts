import { clipPcm } from '../dsp/pcm';
import { preload } from '../memory/preload';
import { Floats, sizeWith, trailing } from '../memory/views';
import { Mode } from './mode';

function ringFloats(frameSize: i32, kept: i32): i32 {
  return ((kept + frameSize - 1) / frameSize) * frameSize;
}

/**
 * A signal's recent past, in a ring of whole frames. Most frames need none of it, and with many streams every byte
 * of a state that is touched costs a miss in the cache. So frames are made in a line that all streams share, and
 * the past is put before them only on demand.
 */
@unmanaged
export class History {
  /** Where the frame is made. A vector may spill over its end. */
  frame: Floats;
  private size: i32;
  private position: i32;

  static bytes(frameSize: i32, kept: i32): usize {
    return sizeWith<History>(ringFloats(frameSize, kept));
  }

  /** The memory holds zeros. There is room for `kept` samples before `frame`. */
  static init(address: usize, mode: Mode, kept: i32, frame: Floats): History {
    const history = changetype<History>(address);
    history.frame = frame;
    history.size = ringFloats(mode.frameSize, kept);
    return history;
  }

  /** Puts the last `count` samples before `frame`, and returns that. */
  recall(count: i32): Floats {
    const newer = min(count, this.position);
    const older = count - newer;
    if (newer > 0) this.frame.from(-newer).copy(trailing(this).from(this.position - newer), newer);
    if (older > 0) this.frame.from(-count).copy(trailing(this).from(this.size - older), older);
    return this.frame;
  }

  clip(limit: f32): void {
    clipPcm(trailing(this), this.size, trailing(this), limit);
  }

  keep(mode: Mode, samples: Floats): void {
    trailing(this).from(this.position).copy(samples, mode.frameSize);
    this.position += mode.frameSize;
    if (this.position === this.size) this.position = 0;
  }

  /** Takes the last `count` samples of another history as its own. */
  takeOver(other: History, count: i32): void {
    this.position = 0;
    trailing(this)
      .from(this.size - count)
      .copy(other.recall(count).from(-count), count);
  }

  preloadNext(mode: Mode): void {
    preload(trailing(this).from(this.position).address, 4 * mode.frameSize);
  }
}
