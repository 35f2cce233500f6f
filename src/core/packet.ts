// What passes between a format and a codec.

/** A piece of coded audio. Positions and durations count the samples of each channel, at the config's rate. */
export interface Packet {
  readonly data: Uint8Array;
  /** Where the packet's audio starts. The first sample that is heard is at 0, so a codec's delay lies before 0. */
  readonly position: number;
  /** How much audio the packet gives. This is less than the packet holds where its end is padding. */
  readonly duration: number;
  /** Set on the first packet of each later link of a chained file. A decoder starts anew there, with this config. */
  readonly config?: CodecConfig;
  /** @internal The samples that the packet holds beyond its `duration`. */
  readonly padding?: number;
  /** @internal Whether the packet ends its link. */
  readonly last?: boolean;
  /** @internal Whether packets were lost before this one, through damage to the file. */
  readonly afterLoss?: boolean;
  /** @internal Whether the packet is a redundant copy in a G.192 file. */
  readonly redundant?: boolean;
}

/** What a decoder or a muxer has to know of a stream of packets. */
export interface CodecConfig {
  /** 'opus', 'vorbis', 'flac', 'mp3', 'mp2', 'mp1', 'aac', 'alac', 'lc3', 'lc3plus', 'qcelp', 'pcm', 'alaw', 'mulaw', 'ima-adpcm' or 'ms-adpcm'. */
  readonly codec: string;
  /** The rate at which positions are counted. In a file, that of Opus is always 48000. */
  readonly sampleRate: number;
  readonly channels: number;
  /** The codec's headers, as WebCodecs defines them. Mono and stereo Opus can do without. */
  readonly description?: Uint8Array;
  /** The samples at the start that are decoded but not heard. */
  readonly delay?: number;
  /** For PCM: the speakers as in WAV, if they are not the usual ones. */
  readonly channelMask?: number;
  /** For PCM: how a sample is stored, with the names of the `raw` option. 's16le' by default. */
  readonly encoding?: string;
  /** For LC3 and LC3plus: the duration of a frame. 10 by default. */
  readonly frameDurationMs?: number;
  /** For LC3 and LC3plus: whether the stream is in the high-resolution mode. */
  readonly highResolution?: boolean;
  /** For LC3plus: whether the packets have error protection. */
  readonly protected?: boolean;
  /** @internal For LC3 and LC3plus: the bitrate and the size of a packet that an encoder starts with. */
  readonly bitrate?: number;
  readonly packetBytes?: number;
  /** @internal For PCM: the bits of a sample that are in use, if not all are. */
  readonly bits?: number;
  /** @internal For PCM: for each channel in WAV order, its place in a packet, if that differs. */
  readonly places?: readonly number[];
}

/** The data of a packet that only marks where a gap ends. It has no duration, and is not decoded. */
export const GAP_END: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** The position after the last sample of a packet that is heard. */
export function endOf({ position, duration }: Packet): number {
  return position + duration;
}

/** The samples that a packet decodes to, with its padding. */
export function fullDuration(packet: Packet): number {
  return packet.duration + (packet.padding ?? 0);
}

/** Returns the packet with all its audio from `end` on turned into padding. */
export function trimmedAt(packet: Packet, end: number): Packet {
  if (endOf(packet) <= end) return packet;
  const position = Math.min(packet.position, end);
  return { ...packet, position, duration: end - position, padding: fullDuration(packet) - end + position };
}

/** Whether a decoder for the packets of one config also decodes those of the other. */
export function isSameCodec(a: CodecConfig, b: CodecConfig): boolean {
  const keyOf = ({ codec, sampleRate, channels, encoding, description }: CodecConfig) =>
    // The pre-skip and the original rate in an OpusHead do not change how its packets decode.
    [
      codec,
      sampleRate,
      channels,
      encoding,
      codec === 'opus' ? description?.subarray(16) : description,
    ].join();
  return keyOf(a) === keyOf(b);
}
