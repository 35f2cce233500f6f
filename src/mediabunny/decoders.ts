import {
  type AudioCodec,
  AudioSample,
  CustomAudioDecoder,
  type EncodedPacket,
  registerDecoder,
} from 'mediabunny';
import { CodecError } from '../../bindings/error.js';
import { bytesOf } from '../../bindings/typed-arrays.js';
import { TRACK_CODECS, type TrackCodec } from '../files/formats/track-codecs.js';

class Decoder extends CustomAudioDecoder {
  #codec!: TrackCodec;

  static override supports(codec: AudioCodec): boolean {
    return Object.hasOwn(TRACK_CODECS, codec);
  }

  async init(): Promise<void> {
    const { description, numberOfChannels } = this.config;
    const track = { codecHeaders: bytesOf(description), channels: numberOfChannels };
    // Mediabunny has no way to tell of damage that was played through.
    const context = { warn: (message: string) => console.warn(message), options: {} };
    this.#codec = await TRACK_CODECS[this.codec as keyof typeof TRACK_CODECS](context, track);
  }

  decode({ data, timestamp }: EncodedPacket): void {
    if (!this.#codec) throw new CodecError('invalid-data', `The ${this.codec} track has no usable header.`);
    const planes = this.#codec.decoder.decode(data);
    const frames = planes[0].length;
    if (frames === 0) return;
    const samples = new Float32Array(frames * planes.length);
    for (const [channel, plane] of planes.entries()) samples.set(plane, channel * frames);
    const { sampleRate } = this.#codec.format;
    this.onSample(
      new AudioSample({
        data: samples,
        format: 'f32-planar',
        numberOfChannels: planes.length,
        sampleRate,
        timestamp,
      }),
    );
  }

  flush(): void {
    this.#codec?.decoder.reset();
  }

  close(): void {
    this.flush();
  }
}

let registered = false;

/** Makes Mediabunny decode Opus, Vorbis and FLAC with Timbrel, in place of WebCodecs. */
export function registerDecoders(): void {
  if (!registered) registerDecoder(Decoder);
  registered = true;
}
