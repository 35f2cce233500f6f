import { widestBandwidthHz } from '../../../../bindings/lc3plus/mode.js';
import type { FrameSource } from '../../../codecs/frame-stream.js';
import type { ProtectionMode } from '../../../codecs/lc3plus/config.js';
import { Lc3plusEncoder } from '../../../codecs/lc3plus/encoder.js';
import { configOf } from '../../../codecs/lc3plus/packet-encoder.js';
import type { Link } from '../../../core/demuxer.js';
import type { CodecConfig } from '../../../core/packet.js';
import { newPlanes, slicePlanes } from '../../../pcm/planes.js';
import { UsageError } from '../../arguments.js';
import { report, tell } from '../../terminal.js';
import type { Schedule, ToolOptions } from './options.js';

/** Encodes with the settings of each frame. As in ETSI's program, no frames are added to bring the delay out. */
export class Encoding implements FrameSource {
  readonly config: CodecConfig;
  readonly frameSize: number;
  readonly #options: ToolOptions;
  readonly #schedule: Schedule;
  readonly #encoder: Lc3plusEncoder;
  readonly #skipped: number;
  /** The samples that were given, skipped ones included. */
  #position = 0;
  #warned = false;

  constructor(options: ToolOptions, schedule: Schedule, { sampleRate, channels }: Link) {
    const { frameDurationMs, highResolution, lfe = new Array<boolean>(channels).fill(false) } = options;
    if (lfe.length !== channels)
      throw new UsageError(`-lfe has ${lfe.length} values, but the input has ${channels} channels.`);
    if (sampleRate === 96000 && !highResolution) throw new UsageError('96 kHz needs -hrmode.');
    this.#options = options;
    this.#schedule = schedule;
    this.#encoder = new Lc3plusEncoder({
      sampleRate,
      channels,
      frameDurationMs,
      highResolution,
      bitrate: this.#bitrateAt(0, channels),
      protectionMode: schedule.protectionMode(0) as ProtectionMode,
      lfeChannels: lfe.flatMap((isLfe, channel) => (isLfe ? [channel] : [])),
    });
    const { bitrate, delay, frameSize } = this.#encoder;
    this.config = { ...configOf(this.#encoder), bitrate: schedule.statedBitrate ?? bitrate };
    this.frameSize = frameSize;
    this.#skipped = Math.floor(options.dropped[0] * delay);
  }

  /** The samples that are coded of an input of `length`. */
  codedLength(length: number): number {
    const [start, end] = this.#options.range.map((frame) => frame * this.#encoder.frameSize);
    return Math.max(Math.min(length, end) - start, 0);
  }

  push(planes: readonly Float32Array[]): Uint8Array[] {
    const { frameSize } = this.#encoder;
    const [first, last] = this.#options.range;
    const packets: Uint8Array[] = [];
    for (let start = 0, end = 0; start < planes[0].length; this.#position += end - start, start = end) {
      const time = this.#position - this.#skipped;
      const frame = Math.floor(time / frameSize);
      end = Math.min(start + (frame + 1) * frameSize - time, planes[0].length);
      if (frame < first || frame >= last) continue;
      if (time % frameSize === 0) this.#switchTo(frame);
      packets.push(...this.#encoder.push(slicePlanes(planes, start, end)));
    }
    return packets;
  }

  flush(): Uint8Array[] {
    const { frameSize, channels } = this.#encoder;
    const end = Math.ceil(this.#position / frameSize) * frameSize;
    return this.push(newPlanes(channels, end + this.#skipped - this.#position));
  }

  dispose(): void {
    this.#encoder.dispose();
  }

  #bitrateAt(frame: number, channels: number): number {
    return this.#schedule.bitrate(frame) * (this.#schedule.bitrateIsPerChannel ? channels : 1);
  }

  #switchTo(frame: number): void {
    const encoder = this.#encoder;
    const { protectionMode, bandwidthHz, marksLoss } = this.#schedule;
    this.#set(frame, 'bitrate', this.#bitrateAt(frame, encoder.channels));
    this.#set(frame, 'protectionMode', protectionMode(frame) as ProtectionMode);
    encoder.marksLoss = marksLoss?.(frame - this.#options.range[0]) === 1;
    if (!bandwidthHz) return;
    const [wanted, widest] = [bandwidthHz(frame), widestBandwidthHz(encoder.sampleRate)];
    if (wanted <= widest || encoder.config.highResolution) this.#set(frame, 'bandwidthHz', wanted);
    else if (!this.#warned) {
      this.#warned = true;
      report(`warning: A bandwidth of ${wanted} Hz is ignored, as the limit is ${widest} Hz.`);
    }
  }

  #set<Name extends 'bitrate' | 'protectionMode' | 'bandwidthHz'>(
    frame: number,
    name: Name,
    value: Lc3plusEncoder[Name],
  ): void {
    const before = this.#encoder[name];
    this.#encoder[name] = value;
    const after = this.#encoder[name];
    if (this.#options.verbose && after !== before) tell(`Frame ${frame + 1}: ${name} is now ${after}`);
  }
}
