import { Mode } from '../lc3/mode';
import { Floats, sizeWith, trailing } from '../memory/views';

/** A signal's recent past. It has room for 20 ms more, so that it is seldom moved. */
@unmanaged
export class History {
  private kept: i32;
  private length: i32;

  static bytes(mode: Mode, kept: i32): usize {
    return sizeWith<History>(kept + mode.rateHz / 50 + 4);
  }

  /** The memory holds zeros. */
  static init(address: usize, kept: i32): History {
    const history = changetype<History>(address);
    history.kept = kept;
    history.length = kept;
    return history;
  }

  /** Returns where the next frame goes. The past lies before it, and a vector may spill over its end. */
  advance(mode: Mode): Floats {
    const kept = this.kept;
    if (this.length + mode.frameSize > kept + mode.rateHz / 50) {
      trailing(this).copy(trailing(this).from(this.length - kept), kept);
      this.length = kept;
    }
    this.length += mode.frameSize;
    return trailing(this).from(this.length - mode.frameSize);
  }
}
