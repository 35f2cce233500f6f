// What a decoder keeps from one frame to the next. A new state is all zeros.

import { Bytes, Floats } from '../../memory/views';
import { LINES, SUBBANDS } from '../bands';
import { frameCrc } from '../crc';
import { HEADER_BYTES, header } from '../header';
import { RESERVOIR_STATE_BYTES, Reservoir } from './reservoir';
import { MAX_SLOTS, SYNTHESIS_FLOATS } from './synthesis';

/** What became of a frame. bindings/mp3/decoder.ts mirrors this. */
export const enum Outcome {
  Decoded,
  /** Its main data starts in frames that the decoder was not given. */
  NoReservoir,
  Damaged,
}

export const FRAME_FLOATS = MAX_SLOTS * SUBBANDS;
const CHANNEL_FLOATS = (FRAME_FLOATS + LINES + SYNTHESIS_FLOATS + 15) & ~15;
const FIELD_BYTES = 48;
export const STATE_BYTES = FIELD_BYTES + RESERVOIR_STATE_BYTES + 2 * 4 * CHANNEL_FLOATS;

/** Some encoders write wrong checksums throughout. So only this many wrong ones after a right one count as damage. */
const TRUSTED_CRCS = 8;

@unmanaged
export class State {
  /** The channels of the output. */
  channels: i32;
  /** The slots of the last frame, and those that have been concealed since the last good one. */
  slots: i32;
  lostSlots: i32;
  /** The wrong checksums that will still be believed. */
  crcTrust: i32;
  /** Whether the last good frame had two channels. */
  isStereo: bool;

  @inline
  get reservoir(): Reservoir {
    return changetype<Reservoir>(changetype<usize>(this) + FIELD_BYTES);
  }

  /** The subband samples of the last frame, slot by slot. The channel's other arrays follow them. */
  @inline
  subbands(channel: i32): Floats {
    return changetype<Floats>(this.reservoir.end).from(channel * CHANNEL_FLOATS);
  }

  /** The second halves of the last inverse MDCTs. */
  @inline
  overlap(channel: i32): Floats {
    return this.subbands(channel).from(FRAME_FLOATS);
  }

  @inline
  synthesis(channel: i32): Floats {
    return this.overlap(channel).from(LINES);
  }

  /** Forgets all audio of a channel. */
  silence(channel: i32): void {
    this.subbands(channel).clear(CHANNEL_FLOATS);
  }

  /** Whether the frame's checksum, which covers `bits` after its own place, shows damage. */
  failsCrc(frame: Bytes, bits: i32): bool {
    if (!header.hasCrc) return false;
    if (frameCrc(frame, bits) === ((u32(frame[HEADER_BYTES]) << 8) | frame[HEADER_BYTES + 1])) {
      this.crcTrust = TRUSTED_CRCS;
      return false;
    }
    if (this.crcTrust === 0) return false;
    this.crcTrust--;
    return true;
  }
}
