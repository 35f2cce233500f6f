// The codes of one frame of 20 ms.

import { Bytes, trailing } from '../memory/views';

export const FRAME_SIZE = 160;
/** A frame has four blocks, each with a pitch and a predictor of its own. */
export const BLOCK = 40;
export const ORDER = 10;
/** The codec counts in 14 bits. */
export const FULL_SCALE: f32 = 8192;

/** The first byte of a packet. */
export const enum Rate {
  Blank,
  Eighth,
  Quarter,
  Half,
  Full,
  Erasure = 14,
}

@unmanaged
export class Frame {
  rate: Rate;
  /** What the noise of the eighth and the quarter rate starts from. It follows from the packet's bits. */
  seed: i32;

  /** Five entries of codebooks, or at the eighth rate ten directions. */
  @inline
  get lsp(): Bytes {
    return changetype<Bytes>(trailing(this));
  }

  /** These three have a code for each block. */
  @inline
  get pitchGains(): Bytes {
    return this.lsp.from(12);
  }

  @inline
  get lags(): Bytes {
    return this.lsp.from(16);
  }

  @inline
  get halves(): Bytes {
    return this.lsp.from(20);
  }

  /** These three have a code for each subframe. */
  @inline
  get gains(): Bytes {
    return this.lsp.from(24);
  }

  @inline
  get signs(): Bytes {
    return this.lsp.from(40);
  }

  @inline
  get indices(): Bytes {
    return this.lsp.from(56);
  }

  /** The subframes in a block, at the half or the full rate. */
  @inline
  get parts(): i32 {
    return this.rate === Rate.Full ? 4 : 1;
  }

  /** Whether a subframe's gain is coded against the three before it. */
  @inline
  isRelative(subframe: i32): bool {
    return this.rate === Rate.Full && (subframe & 3) === 3;
  }
}

/** The frame that is being coded. */
export const frame = changetype<Frame>(memory.data(96, 16));
