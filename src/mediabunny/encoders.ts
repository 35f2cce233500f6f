import {
  type AudioCodec,
  type AudioSample,
  CustomAudioEncoder,
  EncodedPacket,
  registerEncoder,
} from 'mediabunny';
import type { TimedEncoder, TimedPacket } from './timed-encoder.js';

const CODECS = {
  opus: async () => (await import('./opus.js')).opusEncoder,
  vorbis: async () => (await import('./vorbis.js')).vorbisEncoder,
};

class Encoder extends CustomAudioEncoder {
  #encoder!: TimedEncoder;
  /** The time of the first sample. */
  #start: number | undefined;
  #described = false;

  static override supports(codec: AudioCodec, { numberOfChannels, sampleRate }: AudioEncoderConfig): boolean {
    return (
      Object.hasOwn(CODECS, codec) && numberOfChannels <= 255 && (codec === 'opus' || sampleRate <= 200_000)
    );
  }

  async init(): Promise<void> {
    this.#encoder = (await CODECS[this.codec as keyof typeof CODECS]())(this.config);
  }

  encode(sample: AudioSample): void {
    this.#start ??= sample.timestamp;
    const planes = Array.from({ length: sample.numberOfChannels }, (_, planeIndex) => {
      const plane = new Float32Array(sample.numberOfFrames);
      sample.copyTo(plane, { planeIndex, format: 'f32-planar' });
      return plane;
    });
    this.#emit(this.#encoder.push(planes));
  }

  flush(): void {
    if (this.#start !== undefined) this.#emit(this.#encoder.flush());
    this.#start = undefined;
  }

  close(): void {
    this.#encoder?.dispose();
  }

  #emit(packets: readonly TimedPacket[]): void {
    const { sampleRate, description } = this.#encoder;
    const decoderConfig = {
      codec: this.codec,
      sampleRate,
      numberOfChannels: this.config.numberOfChannels,
      description,
    };
    for (const { data, start, end } of packets) {
      const packet = new EncodedPacket(
        data,
        'key',
        (this.#start ?? 0) + start / sampleRate,
        (end - start) / sampleRate,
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
