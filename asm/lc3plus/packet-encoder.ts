import { PcmFormat } from '../dsp/pcm';
import { frame } from '../lc3/frame';
import { symbolList } from '../lc3/models';
import { Bytes } from '../memory/views';
import { Encoder } from './encoder';
import { Channels, frames, shareOf, sharesSlot } from './packet';
import { markLost } from './payload';
import { protect } from './protection/protect';
import { slot } from './protection/slot';
import { moveMiddleFirst } from './reordering';

const inOrder = changetype<Bytes>(memory.data(640, 16));

@unmanaged
export class PacketEncoder extends Channels<Encoder> {
  /** 0 for none, or 1 to 4. */
  protection: i32;
  /** 0 to 3, to ask the other end for modes 1 to 4. */
  request: i32;
  /** 0 for no limit. */
  bandwidthHz: i32;

  /** A packet that is `lost` says so to its decoder. Up to 7 bytes more are written. */
  encode(
    format: PcmFormat,
    pcm: usize,
    stride: i32,
    channelStep: i32,
    bytes: i32,
    lost: bool,
    output: Bytes,
  ): void {
    const mode = this.mode;
    const count = this.count;
    const isProtected = this.protection !== 0;
    const shared = isProtected && sharesSlot(bytes, count);
    for (let channel = 0, filled = 0; channel < count; channel++, pcm += channelStep) {
      let size = shareOf(bytes, count, channel);
      if (isProtected) {
        slot.setSize(shared ? bytes : size);
        slot.setMode(this.protection, shared);
        size = shared ? shareOf(slot.payloadBytes, 2, channel) : slot.payloadBytes;
      }
      const moved = isProtected ? (slot.fragileNibbles + 1) >> 1 : 0;
      const target = !isProtected ? output : moved > 0 ? inOrder : frames.from(filled);
      const sideBits = this.at(channel).encode(mode, format, pcm, stride, this.bandwidthHz, size, target);
      if (lost) markLost(mode, target, size);
      if (moved > 0) moveMiddleFirst(frame, symbolList, sideBits, moved, inOrder, frames);

      if (!isProtected) output = output.from(size);
      else if (shared && channel === 0) filled = size;
      else {
        protect(slot, this.request, frames, output);
        output = output.from(slot.bytes);
      }
    }
  }
}
