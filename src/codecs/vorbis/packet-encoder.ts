// Turns audio into timed Vorbis packets.

import { overrideOptions } from '../../../bindings/options.js';
import type { VorbisPacket } from '../../../bindings/vorbis/encoder.js';
import type { EncoderFactory, PacketEncoder, PacketTimer } from '../../core/codec.js';
import { type CodecConfig, type Packet, trimmedAt } from '../../core/packet.js';
import { toReplayGain } from '../../metadata/gain-tags.js';
import { usualLayoutFor } from '../../pcm/layouts.js';
import { slicePlanes } from '../../pcm/planes.js';
import { toVorbisOrder, usualMask } from '../../pcm/speakers.js';
import { VENDOR, VorbisEncoder } from './encoder.js';
import { describeVorbis, readVorbisHead, vorbisTimer } from './head.js';
import { SETTING_NAMES, type VorbisEncoderSettings } from './options.js';

export class VorbisPacketEncoder implements PacketEncoder {
  readonly config: CodecConfig;
  readonly input: PacketEncoder['input'];
  readonly vendor: string = VENDOR;
  readonly #codec: VorbisEncoder;
  #timer: PacketTimer;
  /** The position at which the current link starts, and that of its next packet. */
  #linkStart = 0;
  #position = 0;
  /** The samples so far, and where the links that are still to end do so. */
  #taken = 0;
  readonly #cuts: number[] = [];

  constructor(options: VorbisEncoderSettings & { readonly sampleRate: number; readonly channels: number }) {
    this.#codec = new VorbisEncoder(overrideOptions(options, { tags: undefined }));
    const { sampleRate, channels, headers } = this.#codec;
    this.config = { codec: 'vorbis', sampleRate, channels, description: describeVorbis(headers) };
    this.input = { sampleRate, channels, channelMask: usualMask(channels) };
    this.#timer = this.#createTimer();
  }

  encode(planes: readonly Float32Array[]): Packet[] {
    const packets = this.#cutLinks();
    for (let rest = toVorbisOrder(planes); rest[0].length > 0; ) {
      const count = Math.min(rest[0].length, (this.#cuts[0] ?? Number.POSITIVE_INFINITY) - this.#taken);
      this.#taken += count;
      packets.push(...this.#timed(this.#codec.push(slicePlanes(rest, 0, count))), ...this.#cutLinks());
      rest = slicePlanes(rest, count);
    }
    return packets;
  }

  endLink(pending: number): Packet[] {
    this.#cuts.push(this.#taken + Math.round(pending));
    return this.#cutLinks();
  }

  end(): Packet[] {
    this.#taken = Number.POSITIVE_INFINITY;
    return [...this.#cutLinks(), ...this.#finishLink()];
  }

  dispose(): void {
    this.#codec.dispose();
  }

  /** libvorbis has a mode for short blocks and one for long ones, and the second bit of a packet tells which. */
  #createTimer(): PacketTimer {
    const { shortSize, longSize } = readVorbisHead(this.#codec.headers[0]);
    return vorbisTimer((data) => (data[0] & 2 ? longSize : shortSize));
  }

  #timed(packets: readonly VorbisPacket[]): Packet[] {
    return packets.map((data) => {
      const packet = { data, position: this.#position, duration: this.#timer(data) };
      this.#position = this.#linkStart + data.granule;
      return trimmedAt(packet, this.#position);
    });
  }

  #finishLink(): Packet[] {
    const packets = this.#timed(this.#codec.flush());
    [this.#linkStart, this.#timer] = [this.#position, this.#createTimer()];
    return [...packets.slice(0, -1), { ...packets[packets.length - 1], last: true }];
  }

  #cutLinks(): Packet[] {
    const packets: Packet[] = [];
    for (; this.#cuts[0] <= this.#taken; this.#cuts.shift()) packets.push(...this.#finishLink());
    return packets;
  }
}

export const vorbisEncoding: EncoderFactory<VorbisEncoderSettings> = {
  options: SETTING_NAMES,
  inherit: toReplayGain,
  create(source, options) {
    const { sampleRate = source.sampleRate } = options;
    const { channels } = usualLayoutFor(source, options.channels);
    return new VorbisPacketEncoder(overrideOptions(options, { sampleRate, channels }));
  },
};
