import {
  type AudioCodec,
  type AudioSample,
  CustomAudioEncoder,
  EncodedPacket,
  registerEncoder,
} from 'mediabunny';
import type { PacketEncoder } from '../core/codec.js';
import type { Packet } from '../core/packet.js';
import { ENCODER_MAKERS } from './settings.js';

class Encoder extends CustomAudioEncoder {
  #create!: () => PacketEncoder;
  #encoder!: PacketEncoder;
  /** The time of the first sample. */
  #start: number | undefined;
  #described = false;

  static override supports(codec: AudioCodec, { numberOfChannels, sampleRate }: AudioEncoderConfig): boolean {
    return (
      Object.hasOwn(ENCODER_MAKERS, codec) &&
      numberOfChannels <= 255 &&
      (codec === 'opus' || sampleRate <= 200_000)
    );
  }

  async init(): Promise<void> {
    const make = await ENCODER_MAKERS[this.codec]();
    this.#create = () => make(this.config);
    this.#encoder = this.#create();
  }

  encode(sample: AudioSample): void {
    this.#start ??= sample.timestamp;
    const planes = Array.from({ length: sample.numberOfChannels }, (_, planeIndex) => {
      const plane = new Float32Array(sample.numberOfFrames);
      sample.copyTo(plane, { planeIndex, format: 'f32-planar' });
      return plane;
    });
    this.#emit(this.#encoder.encode(planes));
  }

  flush(): void {
    if (this.#start === undefined) return;
    this.#emit(this.#encoder.end());
    this.#encoder.dispose();
    [this.#encoder, this.#start] = [this.#create(), undefined];
  }

  close(): void {
    this.#encoder?.dispose();
  }

  #emit(packets: readonly Packet[]): void {
    const { sampleRate, description } = this.#encoder.config;
    const decoderConfig = {
      codec: this.codec,
      sampleRate,
      numberOfChannels: this.config.numberOfChannels,
      description,
    };
    for (const { data, position, duration } of packets) {
      const packet = new EncodedPacket(
        data,
        'key',
        (this.#start ?? 0) + position / sampleRate,
        duration / sampleRate,
      );
      this.onPacket(packet, this.#described ? undefined : { decoderConfig });
      this.#described = true;
    }
  }
}

let registered = false;

/** Makes Mediabunny encode Opus and Vorbis with Timbrel, in place of WebCodecs. */
export function registerEncoders(): void {
  if (!registered) registerEncoder(Encoder);
  registered = true;
}
