/** Encodes and decodes interleaved 16-bit little-endian PCM. */
export class OpusEncoder {
  constructor(rate: number, channels: number);
  /** Takes one frame. */
  encode(pcm: Uint8Array): Buffer;
  decode(packet: Uint8Array): Buffer;
  applyEncoderCTL(ctl: number, value: number): void;
  applyDecoderCTL(ctl: number, value: number): void;
  setBitrate(bitrate: number): void;
  getBitrate(): number;
}
