// A single channel, a pair or an LFE. The channels of a pair share their windows, and each may take their TNS filters.

import { arena } from '../../memory/arena';
import { aligned, Bytes, Ints } from '../../memory/views';
import { ElementType, Sequence, Shape } from '../syntax';
import { Channel, MAX_CODED_BANDS } from './channel';
import { Mode, SHORT_WINDOWS } from './mode';

/** The most that AAC-LC allows. */
export const MAX_TNS_ORDER = 12;

const INTS = 2 * SHORT_WINDOWS + SHORT_WINDOWS * MAX_TNS_ORDER + MAX_CODED_BANDS + 4;

@unmanaged
export class Element {
  type: ElementType;
  tag: i32;
  /** The places of its channels in the input. */
  leftPlace: i32;
  rightPlace: i32;
  left: Channel;
  /** It is `left` again unless the element is a pair. */
  right: Channel;

  sequence: Sequence;
  /** Whether the next frame has an attack. */
  isAttackAhead: bool;
  mode: Mode;
  /** The lines of each window that lie below the low-pass, and the bands that hold them. */
  lineCount: i32;
  bandCount: i32;
  /** The bands of each group that are sent. The others are silent. */
  sentBands: i32;
  groupCount: i32;
  groupLengths: Ints;
  /** The first line of each of the `codedBands`, and the end of the last. */
  starts: Ints;
  /** For each of the `codedBands`, whether the channels hold mid and side. */
  isMidSide: Bytes;
  /** For each of the `codedBands`, whether the channels are so much alike that they would share their noise. */
  isCoherent: Bytes;
  tnsFirstBand: i32;
  /** For each window, the order of its filter, and `MAX_TNS_ORDER` quantized reflection coefficients. */
  tnsOrders: Ints;
  tnsIndices: Ints;

  static bytes(): i32 {
    return i32(aligned(offsetof<Element>()) + aligned(4 * INTS) + aligned(2 * MAX_CODED_BANDS));
  }

  /** Takes its memory and that of its channels from the arena, which has to be cleared. */
  static create(type: ElementType): Element {
    const element = arena.take<Element>(offsetof<Element>());
    element.type = type;
    element.groupLengths = arena.take<Ints>(4 * INTS);
    element.tnsOrders = element.groupLengths.from(SHORT_WINDOWS);
    element.tnsIndices = element.tnsOrders.from(SHORT_WINDOWS);
    element.starts = element.tnsIndices.from(SHORT_WINDOWS * MAX_TNS_ORDER);
    element.isMidSide = arena.take<Bytes>(2 * MAX_CODED_BANDS);
    element.isCoherent = element.isMidSide.from(MAX_CODED_BANDS);
    element.left = Channel.create();
    element.right = element.isPair ? Channel.create() : element.left;
    return element;
  }

  @inline
  get isPair(): bool {
    return this.type === ElementType.Pair;
  }

  /** The Kaiser-Bessel window leaks less to far bands. An LFE may not have it. */
  @inline
  get shape(): Shape {
    return this.type === ElementType.LowFrequency ? Shape.Sine : Shape.KaiserBessel;
  }

  @inline
  get channels(): i32 {
    return 1 + i32(this.isPair);
  }

  @inline
  channel(index: i32): Channel {
    return index === 0 ? this.left : this.right;
  }

  @inline
  get isShort(): bool {
    return this.sequence === Sequence.EightShort;
  }

  @inline
  get windows(): i32 {
    return this.isShort ? SHORT_WINDOWS : 1;
  }

  /** The bands of all groups. */
  @inline
  get codedBands(): i32 {
    return this.groupCount * this.bandCount;
  }
}
