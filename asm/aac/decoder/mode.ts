// What follows from the sample rate and the frame length.

import { BANDS_BYTES, Bands } from '../bands';
import { Transforms } from '../transforms';
import { LINE_ORDER_BYTES, LineOrder } from './line-order';

@unmanaged
export class Mode {
  sampleRate: i32;
  frameLength: i32;
  transforms: Transforms;
  longOrder: LineOrder;
  private shortBands: Bands;
  /** The order that was asked for last, and its grouping. The channels of a frame mostly share it. */
  private lastOrder: LineOrder;
  private lastGrouping: i32;

  start(sampleRate: i32, transforms: Transforms): void {
    const memory = changetype<usize>(this) + offsetof<Mode>();
    const longBands = changetype<Bands>(memory);
    this.sampleRate = sampleRate;
    this.frameLength = transforms.frameLength;
    this.transforms = transforms;
    this.shortBands = changetype<Bands>(memory + BANDS_BYTES);
    this.longOrder = changetype<LineOrder>(memory + 2 * BANDS_BYTES);
    this.lastOrder = changetype<LineOrder>(memory + 2 * BANDS_BYTES + LINE_ORDER_BYTES);
    this.lastGrouping = -1;
    longBands.start(sampleRate, this.frameLength, false);
    this.shortBands.start(sampleRate, this.frameLength, true);
    this.longOrder.start(longBands, 1, 0);
  }

  /** The order of eight short windows. It holds until another grouping is asked for. */
  shortOrder(grouping: i32): LineOrder {
    if (grouping !== this.lastGrouping) this.lastOrder.start(this.shortBands, 8, grouping);
    this.lastGrouping = grouping;
    return this.lastOrder;
  }
}

export const MODE_BYTES = (i32(offsetof<Mode>()) + 2 * (BANDS_BYTES + LINE_ORDER_BYTES) + 15) & ~15;
