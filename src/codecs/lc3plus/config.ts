import { checkChoice, checkInteger } from '../../../bindings/checks.js';
import { FRAME_DURATIONS_MS, type Lc3plusMode, lc3plusMode } from '../../../bindings/lc3plus/mode.js';
import { warnOfUnread, watchOptions } from '../../../bindings/options.js';
import { checkRate, type PacketOptions, PacketSizes } from '../lc3/sizes.js';

/** 1 only detects errors. 2, 3 and 4 correct one, two and three nibbles in every fifteen. */
export type ProtectionMode = 1 | 2 | 3 | 4;

export interface Lc3plusOptions extends PacketOptions {
  /** 1.25 (not at 8 kHz, nor in high resolution), 2.5, 5, 7.5 or 10, which is the default. */
  readonly frameDurationMs?: number;
  /** 0, the default, for none. It counts towards the bitrate. To a decoder, all others mean the same. */
  readonly protectionMode?: 0 | ProtectionMode;
}

const OPTIONS = [
  'sampleRate',
  'channels',
  'frameDurationMs',
  'highResolution',
  'protectionMode',
  'bitrate',
  'packetBytes',
  'pcmFormat',
  'modeRequest',
  'bandwidthHz',
  'lfeChannels',
];

/** Checked options, and the sizes that follow from them. Making one loads no wasm. */
export class Lc3plusConfig extends PacketSizes {
  /** The samples of each channel in a frame. */
  readonly frameSize: number;
  /** The samples of each channel by which decoded audio lags the input. */
  readonly delay: number;
  /** Whether the packets go through the channel coder, which changes the sizes that they may have. */
  readonly protected: boolean;

  constructor(options: Lc3plusOptions) {
    options = watchOptions(options, OPTIONS);
    const { sampleRate, frameDurationMs = 10, protectionMode = 0 } = options;
    const high = checkRate(options);
    const isProtected = checkInteger('protectionMode', protectionMode, 0, 4) > 0;
    const modeOf = (duration: number) => lc3plusMode(high, duration, sampleRate, isProtected);
    const context = high ? ' in high resolution' : ` at ${sampleRate} Hz`;
    checkChoice('frameDurationMs', frameDurationMs, FRAME_DURATIONS_MS.filter(modeOf), context);
    super(options, modeOf(frameDurationMs) as Lc3plusMode);
    this.frameSize = this.mode.frameSize;
    this.delay = this.mode.delay;
    this.protected = isProtected;
    warnOfUnread(options);
  }
}
