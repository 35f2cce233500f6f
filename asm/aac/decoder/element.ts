// An element with sound: one channel, a pair, or a coupling channel. Its channels and its other state lie behind it.

import { ElementType } from '../syntax';
import { CHANNEL_BYTES, Channel } from './channel';
import { COUPLING_BYTES, Coupling } from './coupling';
import { Sbr, SbrElement } from './sbr/index';

const OWN_BYTES = 64;

@unmanaged
export class Element {
  type: ElementType;
  /** The tag that a program config gives the element, or -1 if only its order tells it from others. */
  statedTag: i32;
  /** The places of its channels in the output. The second is -1 if it gives only one. */
  leftPlace: i32;
  rightPlace: i32;
  sbr: Sbr | null;
  /** Whether it has given no samples since it was reset. */
  isFresh: bool;

  /** Whether the block that is being decoded has the element, and with which tag. */
  isPresent: bool;
  tag: i32;
  /** The SBR payload that follows it there: its position and its length in bits, which is 0 without one. */
  sbrPosition: i32;
  sbrBits: i32;
  sbrHasCrc: bool;

  /** The size without the state of SBR. */
  static bytes(type: ElementType): usize {
    if (type === ElementType.Coupling) return OWN_BYTES + CHANNEL_BYTES + COUPLING_BYTES;
    return OWN_BYTES + (type === ElementType.Pair ? 2 : 1) * CHANNEL_BYTES;
  }

  @inline
  get channelCount(): i32 {
    return this.type === ElementType.Pair ? 2 : 1;
  }

  @inline
  channel(side: i32): Channel {
    return changetype<Channel>(changetype<usize>(this) + OWN_BYTES + side * CHANNEL_BYTES);
  }

  /** Resets all but the state of SBR. */
  resetCore(): void {
    this.isFresh = true;
    this.isPresent = false;
    for (let side = 0; side < this.channelCount; side++) this.channel(side).reset();
  }

  /** Only a coupling channel has this, in the place of a second channel. */
  @inline
  get coupling(): Coupling {
    return changetype<Coupling>(this.channel(1));
  }
}

export function sbrElementOf(type: ElementType, rightPlace: i32): SbrElement {
  if (type === ElementType.Pair) return SbrElement.Pair;
  return rightPlace < 0 ? SbrElement.Mono : SbrElement.MonoToStereo;
}

/** Takes an element of any type that has no place in the stream's layout, so that the block can be read to its end. */
export const spare = changetype<Element>(memory.data(OWN_BYTES + 2 * CHANNEL_BYTES + COUPLING_BYTES, 16));
