// The codecs that users have added to the reader of Ogg files.

import { wrongArgument } from '../../../bindings/error.js';
import type { Tags } from '../../metadata/tags.js';
import type { DecodeOptions } from '../format.js';

export interface OggAudioFormat {
  /** Granule positions count samples at this rate. */
  readonly sampleRate: number;
  readonly channels: number;
  readonly channelMask?: number;
  /** The samples to drop at the start. */
  readonly preSkip?: number;
  /** The samples to decode before the target of a seek. */
  readonly preRoll?: number;
  readonly tags?: Readonly<Tags>;
}

/** Decodes one stream. */
export interface OggDecoder {
  /** Gets each packet from the first on, until it returns the format. */
  readHeader(packet: Uint8Array): OggAudioFormat | undefined;
  /** The samples of each channel that these packets would give after a reset. */
  countFrames(packets: readonly Uint8Array[]): number;
  /** Returns new arrays, one for each channel, in WAV order. */
  decode(packet: Uint8Array): Float32Array<ArrayBuffer>[];
  /**
   * For a codec whose packets overlap, so that the first gives no audio. Called after a seek, with some of the
   * packets just before the next one, and with none after a hole.
   */
  resume?(before: readonly Uint8Array[]): void;
  /** Stands in for lost audio. Without it, that is silence. */
  conceal?(frames: number): Float32Array<ArrayBuffer>[];
  /** Called when the stream has been decoded to its end. */
  finish?(): void;
  /** Forgets what was decoded, and frees what it can. Called before a seek, and when done. */
  reset(): void;
}

export interface OggCodec {
  readonly name: string;
  matches(firstPacket: Uint8Array): boolean;
  /** `warn` reports damage that was played through. */
  create(context: {
    warn(message: string): void;
    readonly options: DecodeOptions;
  }): OggDecoder | Promise<OggDecoder>;
}

/** @internal The codec that was added last comes first. */
export const addedCodecs: OggCodec[] = [];

/** Makes `decodeAudio` and `openAudio` read another codec in Ogg. The one that was added last is asked first. */
export function registerOggCodec(codec: OggCodec): void {
  if (
    typeof codec?.name !== 'string' ||
    typeof codec.matches !== 'function' ||
    typeof codec.create !== 'function'
  )
    throw wrongArgument('The codec', 'an object with a name, matches() and create()', codec);
  addedCodecs.unshift(codec);
}
