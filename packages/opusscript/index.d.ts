/** Encodes and decodes interleaved 16-bit little-endian PCM. */
declare class OpusScript {
  static Application: { VOIP: 2048; AUDIO: 2049; RESTRICTED_LOWDELAY: 2051 };
  /** The names of libopus's codes. */
  static Error: Record<number, string>;
  static VALID_SAMPLING_RATES: [8000, 12000, 16000, 24000, 48000];
  static MAX_PACKET_SIZE: 3828;

  readonly samplingRate: number;
  readonly channels: number;
  readonly application: number;
  /** They change nothing: it is always WebAssembly. */
  options: { wasm?: boolean };

  constructor(samplingRate: number, channels?: number, application?: number, options?: { wasm?: boolean });
  /** Without a `frameSize`, all of `pcm` is the frame. */
  encode(pcm: Uint8Array, frameSize?: number | null): Buffer;
  decode(packet: Uint8Array): Buffer;
  setBitrate(bitrate: number): void;
  encoderCTL(ctl: number, value: number): void;
  decoderCTL(ctl: number, value: number): void;
  /** Frees it at once, and not when it is collected. */
  delete(): void;
}

export = OpusScript;
