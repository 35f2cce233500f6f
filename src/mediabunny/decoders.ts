import {
  type AudioCodec,
  AudioSample,
  CustomAudioDecoder,
  type EncodedPacket,
  registerDecoder,
} from 'mediabunny';
import { CodecError } from '../../bindings/error.js';
import { bytesOf } from '../../bindings/typed-arrays.js';
import type { CodecStream, PacketDecoder, StreamOpener } from '../core/codec.js';
import { emptyMetadata } from '../metadata/metadata.js';

/** These are imported by name, as the registry would bring codecs that Mediabunny does not know. */
const CODECS: Readonly<Record<string, () => Promise<StreamOpener>>> = {
  opus: async () => (await import('../codecs/opus/stream.js')).openOpusStream,
  vorbis: async () => (await import('../codecs/vorbis/stream.js')).openVorbisStream,
  flac: async () => (await import('../codecs/flac/stream.js')).openFlacStream,
};

class Decoder extends CustomAudioDecoder {
  #stream: CodecStream | undefined;
  #decoder: PacketDecoder | undefined;

  static override supports(codec: AudioCodec): boolean {
    return Object.hasOwn(CODECS, codec);
  }

  async init(): Promise<void> {
    const { description, sampleRate, numberOfChannels: channels } = this.config;
    const config = { codec: this.codec, sampleRate, channels, description: bytesOf(description) };
    // Mediabunny has no way to tell of damage that was played through.
    const context = {
      warn: (message: string) => console.warn(message),
      metadata: emptyMetadata(),
      options: {},
    };
    this.#stream = (await CODECS[this.codec]())(config, context);
  }

  decode({ data, timestamp }: EncodedPacket): void {
    if (!this.#stream) throw new CodecError('invalid-data', `The ${this.codec} track has no usable header.`);
    this.#decoder ??= this.#stream.createDecoder();
    // These codecs tell a packet's duration from its bytes.
    const planes = this.#decoder.decode([{ data, position: 0, duration: 0 }]);
    const frames = planes[0].length;
    if (frames === 0) return;
    const samples = new Float32Array(frames * planes.length);
    for (const [channel, plane] of planes.entries()) samples.set(plane, channel * frames);
    const { sampleRate } = this.#stream.format;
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
    this.#decoder?.dispose();
    this.#decoder = undefined;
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
