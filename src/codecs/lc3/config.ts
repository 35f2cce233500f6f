import { checkBytes, checkChoice } from '../../../bindings/checks.js';
import { HIGH_RESOLUTION_RATES, type Lc3Mode, lc3Mode, SAMPLE_RATES } from '../../../bindings/lc3/mode.js';
import { acceptOptions, warnOfUnread, watchOptions } from '../../../bindings/options.js';
import type { BytesLike } from '../../../bindings/typed-arrays.js';
import { checkRate, type PacketOptions, PacketSizes } from './sizes.js';

export interface Lc3Options extends PacketOptions {
  /** 2.5, 5, 7.5 or 10, which is the default. At 44.1 kHz a frame has the samples it has at 48. */
  readonly frameDurationMs?: number;
  /** The rate of the PCM, if it is higher than the coded rate. The codec converts at no cost. */
  readonly pcmSampleRate?: number;
}

const OPTIONS = [
  'sampleRate',
  'channels',
  'frameDurationMs',
  'highResolution',
  'pcmSampleRate',
  'bitrate',
  'packetBytes',
  'pcmFormat',
  'ltpfAnalysis',
];

/** Checked options, and the sizes that follow from them. Making one loads no wasm. */
export class Lc3Config extends PacketSizes {
  readonly pcmSampleRate: number;
  /** The samples of each channel in a frame of PCM. */
  readonly frameSize: number;
  /** The samples of each channel by which decoded audio lags the input. */
  readonly delay: number;
  /** @internal The rates that the PCM could have. */
  readonly pcmSampleRates: readonly number[];
  /** @internal */
  readonly pcmMode: Lc3Mode;

  constructor(options: Lc3Options) {
    options = watchOptions(options, OPTIONS);
    const { sampleRate, frameDurationMs = 10, pcmSampleRate = sampleRate } = options;
    const high = checkRate(options);
    checkChoice(
      'frameDurationMs',
      frameDurationMs,
      high ? [2.5, 5, 10] : [2.5, 5, 7.5, 10],
      high ? ' in high resolution' : '',
    );
    // 44.1 kHz is the 48 kHz mode, played slower.
    const modeAt = (rate: number) =>
      lc3Mode(high, frameDurationMs * 1000, rate === 44100 ? 48000 : rate) as Lc3Mode;
    super(options, modeAt(sampleRate));

    const pcmRates = (high ? HIGH_RESOLUTION_RATES : SAMPLE_RATES).filter((rate) => rate >= sampleRate);
    this.pcmSampleRates = sampleRate === 44100 ? [44100] : pcmRates;
    this.pcmSampleRate = checkChoice(
      'pcmSampleRate',
      pcmSampleRate,
      this.pcmSampleRates,
      ` with a sampleRate of ${sampleRate}`,
    );
    this.pcmMode = modeAt(pcmSampleRate);
    this.frameSize = this.pcmMode.frameSize;
    this.delay = this.pcmMode.delay;
    acceptOptions(options, 'channelAllocation', 'blocksPerSdu');
    warnOfUnread(options);
  }

  /** The frame of each channel, as views of the packet. The first channels get the odd bytes. */
  split(data: BytesLike): Uint8Array[] {
    let start = 0;
    const packet = checkBytes('The packet', data);
    return Array.from({ length: this.channels }, (_, channel) => {
      const from = start;
      start += frameBytesOf(packet.length, this.channels, channel);
      return packet.subarray(from, start);
    });
  }
}

/** @internal */
export function frameBytesOf(packetBytes: number, channels: number, channel: number): number {
  return Math.floor(packetBytes / channels) + (channel < packetBytes % channels ? 1 : 0);
}
