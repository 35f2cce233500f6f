/// <reference lib="esnext.disposable" preserve="true" />
// What the encoder and the decoder of lc3plus.h have in common.

import { S16, S24, SAMPLE_BYTES } from '../pcm-format.js';
import { arrayType } from '../typed-arrays.js';
import {
  LC3PLUS_CHANNELS_ERROR,
  LC3PLUS_FRAMEMS_ERROR,
  LC3PLUS_HRMODE_ERROR,
  LC3PLUS_NULL_ERROR,
  LC3PLUS_OK,
  LC3PLUS_SAMPLERATE_ERROR,
  lc3plus_channels_supported,
  lc3plus_samplerate_supported,
} from './c-constants.js';
import { FRAME_DURATIONS_MS, type Lc3plusMode, lc3plusMode } from './mode.js';
import { type Direction, Lc3plusState, stateBytes } from './states.js';

/** An array for each channel: of 16-bit samples, or of 24 bits in 32. */
export type ChannelSamples = readonly Int16Array[] | readonly Int32Array[];

/** @internal What a handle holds from its `init` on. */
export class Setup {
  readonly direction: Direction;
  readonly sampleRate: number;
  readonly channels: number;
  mode: Lc3plusMode;
  state: Lc3plusState;

  constructor(direction: Direction, sampleRate: number, channels: number, highResolution: boolean) {
    this.direction = direction;
    this.sampleRate = sampleRate;
    this.channels = channels;
    this.mode = lc3plusMode(highResolution, 10, sampleRate, false) as Lc3plusMode;
    this.state = new Lc3plusState(direction, this.mode, channels);
  }

  /** The stream starts afresh. */
  setDuration(frame_dms: number): number {
    const { highResolution } = this.mode;
    if (typeof frame_dms !== 'number' || !FRAME_DURATIONS_MS.includes(1.25 * frame_dms))
      return LC3PLUS_FRAMEMS_ERROR;
    const mode = lc3plusMode(highResolution, 1.25 * frame_dms, this.sampleRate, false);
    if (!mode) return highResolution ? LC3PLUS_HRMODE_ERROR : LC3PLUS_SAMPLERATE_ERROR;
    const state = new Lc3plusState(this.direction, mode, this.channels);
    this.state.dispose();
    this.state = state;
    this.mode = mode;
    return LC3PLUS_OK;
  }

  holdsFrame(samples: unknown, bits: number): samples is ChannelSamples {
    const type = bits === 16 ? 'Int16Array' : 'Int32Array';
    let holds = Array.isArray(samples);
    for (let i = 0; holds && i < this.channels; i++) {
      const plane = (samples as ChannelSamples)[i];
      holds = arrayType(plane) === type && plane.length >= this.mode.frameSize;
    }
    return holds;
  }

  /** The bytes from one channel's samples to the next in wasm memory. */
  channelStep(bits: number): number {
    return this.mode.frameSize * SAMPLE_BYTES[formatOfBits(bits)];
  }
}

/** @internal */
export function formatOfBits(bits: number): number {
  return bits === 16 ? S16 : S24;
}

/** It stands for the memory that C's caller allocates. `dispose()` stands for `free`, and a dropped one is freed too. */
export abstract class Handle<Own extends object> {
  /** @internal */
  setup: (Setup & Own) | undefined;

  dispose(): void {
    this.setup?.state.dispose();
    this.setup = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** @internal */
export function checkFormat(samplerate: number, channels: number, highResolution: boolean): number {
  if (!lc3plus_samplerate_supported(samplerate)) return LC3PLUS_SAMPLERATE_ERROR;
  if (!lc3plus_channels_supported(channels)) return LC3PLUS_CHANNELS_ERROR;
  return lc3plusMode(highResolution, 10, samplerate, false) ? LC3PLUS_OK : LC3PLUS_HRMODE_ERROR;
}

/** @internal */
export function sizeOf(direction: Direction, samplerate: number, channels: number): number {
  const mode = lc3plusMode(samplerate === 96000, 10, samplerate, false);
  return mode && lc3plus_channels_supported(channels) ? stateBytes(direction, mode, channels) : 0;
}

/** @internal */
export function release(handle: Handle<object> | undefined): number {
  handle?.dispose();
  return handle ? LC3PLUS_OK : LC3PLUS_NULL_ERROR;
}
