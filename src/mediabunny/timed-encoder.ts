/** In samples from the first one. The codec's delay lies before 0, and the last packet ends with the audio. */
export interface TimedPacket {
  readonly data: Uint8Array;
  readonly start: number;
  readonly end: number;
}

/** An encoder for a container that is not ours. Channels are in WAV order. */
export interface TimedEncoder {
  readonly sampleRate: number;
  /** The headers, as WebCodecs has them. */
  readonly description: Uint8Array;
  push(planes: readonly Float32Array[]): TimedPacket[];
  flush(): TimedPacket[];
  dispose(): void;
}
