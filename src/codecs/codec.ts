/// <reference lib="esnext.disposable" preserve="true" />

import type { Block } from '../../bindings/block.js';
import { checkLive } from '../../bindings/block.js';
import { layoutFor, type PcmFormat, type PcmLayout } from '../pcm/pcm-layout.js';

export interface CodecOptions {
  readonly sampleRate: number;
  /** 1 by default. */
  readonly channels?: number;
  /** What a `Uint8Array` of PCM holds. Without it, PCM must come in an array of its own type. */
  readonly pcmFormat?: PcmFormat;
}

/** What all encoders and decoders share: their format, and their memory. */
export abstract class Codec {
  readonly sampleRate: number;
  readonly channels: number;
  /** @internal */
  protected readonly layout: PcmLayout;
  /** @internal */
  protected readonly state: Block;

  /** @internal */
  protected constructor(
    state: Block,
    sampleRate: number,
    channels: number,
    pcmFormat: PcmFormat | undefined,
  ) {
    this.state = state;
    this.sampleRate = sampleRate;
    this.channels = channels;
    this.layout = layoutFor(state.heap, channels, pcmFormat);
  }

  /** Forgets the stream so far, and keeps the settings. */
  abstract reset(): void;

  /** Frees the memory now, not when the object is collected. A second call does nothing. */
  dispose(): void {
    this.state.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  protected checkAlive(): void {
    checkLive(this.state);
  }
}
