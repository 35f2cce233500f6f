// One coded channel: the frame that has been read, and what the frames before have left.

import { Floats, trailing } from '../../memory/views';
import { MAX_LINES, Sequence, Shape } from '../syntax';
import { read, readFlag } from './bits';
import { LineOrder } from './line-order';
import { Mode } from './mode';
import { MAX_TNS_FILTERS, TNS_FILTER_BYTES, TnsFilter } from './tns';

@unmanaged
export class Channel {
  sequence: Sequence;
  shape: Shape;
  grouping: i32;
  /** The bands of each window that are coded. Those above are silent. */
  bandCount: i32;
  tnsCount: i32;
  /** The lines of all windows, each window after the one before. */
  spectrum: Floats;

  /** The last spectrum that was sound, and whether it is of short windows. Concealment starts from it. */
  lastSpectrum: Floats;
  lastIsShort: bool;
  /** The frames that have been concealed since. */
  losses: i32;
  /** The slope with which the frame before ends. */
  endsShort: bool;
  endShape: Shape;

  /** The folded samples of the frame before that reach into this one, the latest first. */
  @inline
  get overlap(): Floats {
    return trailing(this);
  }

  @inline
  get tnsFilters(): TnsFilter {
    return changetype<TnsFilter>(this.overlap.from(MAX_LINES / 2 + 2 * MAX_LINES));
  }

  @inline
  get isShort(): bool {
    return this.sequence === Sequence.EightShort;
  }

  reset(): void {
    memory.fill(changetype<usize>(this), 0, CHANNEL_BYTES);
    this.spectrum = this.overlap.from(MAX_LINES / 2);
    this.lastSpectrum = this.spectrum.from(MAX_LINES);
  }

  orderIn(mode: Mode): LineOrder {
    return this.isShort ? mode.shortOrder(this.grouping) : mode.longOrder;
  }

  /** Reads ics_info. Returns false if it is damaged, or asks for the prediction that AAC-LC does not have. */
  readWindows(mode: Mode): bool {
    const head = read(4);
    this.sequence = (head >> 1) & 3;
    this.shape = head & 1;
    this.bandCount = read(this.isShort ? 4 : 6);
    if (this.isShort) this.grouping = read(7);
    else if (readFlag()) return false;
    return this.bandCount <= this.orderIn(mode).bands.count;
  }

  copyWindows(other: Channel): void {
    this.sequence = other.sequence;
    this.shape = other.shape;
    this.grouping = other.grouping;
    this.bandCount = other.bandCount;
  }
}

export const CHANNEL_BYTES =
  ((i32(offsetof<Channel>()) + 15) & ~15) + 10 * MAX_LINES + MAX_TNS_FILTERS * TNS_FILTER_BYTES;
