import { PcmFormat } from '../dsp/pcm';
import { Bytes } from '../memory/views';
import { Decoder, Outcome } from './decoder';
import { Channels, frames, shareOf, sharesSlot } from './packet';
import { payload } from './payload';
import { NO_CONFIDENCE } from './protection/detection';
import { recovery } from './protection/recover';
import { MAX_SLOT_BYTES, MIN_SLOT_BYTES, slot } from './protection/slot';

/** What the channel decoder made of the last packet. bindings/lc3plus/states.ts reads these fields. */
@unmanaged
export class Report {
  /** In the slots that could be corrected. */
  correctedBits: i32;
  failedSlots: i32;
  /** Bit m - 1 says that mode m would have been enough for all slots. */
  sufficientModes: i32;
  /** The most trusted one: 0 to 3 for modes 1 to 4, plus 4 for medium confidence or 8 for none. */
  request: i32;
  /** 1 to 4, or 0 if no slot gave a frame. */
  mode: i32;
}

/** The bytes before the channels' states. */
export const DECODER_HEAD = offsetof<PacketDecoder>() + offsetof<Report>();

@unmanaged
export class PacketDecoder extends Channels<Decoder> {
  @inline
  get report(): Report {
    return changetype<Report>(changetype<usize>(this) + offsetof<PacketDecoder>());
  }

  /** A packet of no bytes is a lost one. Returns the worst outcome of its channels. */
  decode(
    input: Bytes,
    bytes: i32,
    isProtected: bool,
    isRedundant: bool,
    format: PcmFormat,
    pcm: usize,
    stride: i32,
    channelStep: i32,
  ): Outcome {
    const mode = this.mode;
    const count = this.count;
    const shared = isProtected && sharesSlot(bytes, count);
    if (isProtected) this.startReport(bytes);
    if (shared) {
      bytes = this.recover(input, bytes, true);
      input = frames;
    }
    let worst = Outcome.Decoded;
    for (let channel = 0; channel < count; channel++, pcm += channelStep) {
      const size = shareOf(bytes, count, channel);
      if (isProtected && !shared) {
        payload.set(frames, this.recover(input, size, false));
        payload.fragileBytes = (slot.fragileNibbles + 1) >> 1;
        payload.damageStart = recovery.damageStart >> 1;
        payload.damageEnd = (recovery.damageEnd + 1) >> 1;
      } else {
        // Nothing vouches for a frame that came along with a bad one.
        payload.set(input, worst === Outcome.Concealed ? 0 : size);
        payload.isRedundant = isRedundant && !isProtected;
      }
      payload.stripPadding(mode, isProtected && !shared);
      worst = max(worst, this.at(channel).decode(mode, payload, format, pcm, stride));
      input = input.from(size);
    }
    return worst;
  }

  private startReport(bytes: i32): void {
    const report = this.report;
    report.correctedBits = 0;
    report.failedSlots = 0;
    report.sufficientModes = 15;
    report.mode = 0;
    report.request = NO_CONFIDENCE + (bytes === 0 ? report.request & 3 : 3);
  }

  /** Fills `frames`, and returns their bytes: 0 if the slot is lost. */
  private recover(input: Bytes, bytes: i32, shared: bool): i32 {
    const report = this.report;
    if (bytes < MIN_SLOT_BYTES || bytes > MAX_SLOT_BYTES) {
      report.failedSlots++;
      report.sufficientModes = 0;
      return 0;
    }
    slot.setSize(bytes);
    const recovered = recovery.run(slot, input, shared, frames);
    if (recovery.correctedBits < 0) report.failedSlots++;
    else report.correctedBits += recovery.correctedBits;
    report.sufficientModes &= recovery.sufficientModes;
    report.request = min(report.request, recovery.request);
    if (!recovered) return 0;
    report.mode = slot.mode;
    return slot.payloadBytes;
  }
}
