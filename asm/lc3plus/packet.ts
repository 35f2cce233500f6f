// A packet holds the frames of all channels in a row, the first ones with the odd bytes. With protection
// each is in a slot of its own, except that a small stereo packet is one slot.

import { Mode } from '../lc3/mode';
import { aligned, Bytes } from '../memory/views';

const MAX_SHARED_BYTES = 160;

/** The frames that go into a slot, or come out of one. */
export const frames = changetype<Bytes>(memory.data(640 + 32, 16)).from(16);

export function shareOf(bytes: i32, channels: i32, channel: i32): i32 {
  return (bytes + channels - 1 - channel) / channels;
}

export function sharesSlot(bytes: i32, channels: i32): bool {
  return channels === 2 && bytes <= MAX_SHARED_BYTES;
}

/** The start of the state of a packet's encoder or decoder. */
@unmanaged
export class Channels<Channel> {
  mode: Mode;
  count: i32;
  private first: usize;
  private step: usize;

  /** The states follow `ownBytes` of the owner's. All of it is cleared. */
  lay(mode: Mode, count: i32, ownBytes: usize, channelBytes: usize): void {
    memory.fill(changetype<usize>(this), 0, aligned(ownBytes) + usize(count) * channelBytes);
    this.mode = mode;
    this.count = count;
    this.first = changetype<usize>(this) + aligned(ownBytes);
    this.step = channelBytes;
  }

  @inline
  at(channel: i32): Channel {
    return changetype<Channel>(this.first + usize(channel) * this.step);
  }
}
