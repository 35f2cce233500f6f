// What the reader of Ogg files needs of a codec.

import type { Tags } from '../../../containers/tags.js';
import type { DecodeOptions } from '../../format.js';
import type { Link } from '../../track.js';

export interface OggAudioFormat {
  /** Granule positions count samples at this rate. */
  readonly sampleRate: number;
  readonly channels: number;
  readonly channelMask?: number;
  /** The samples to drop at the start, and those to decode before the target of a seek. */
  readonly preSkip?: number;
  readonly preRoll?: number;
  readonly tags?: Readonly<Tags>;
  /** @internal Packets last multiples of this, which corrects granule positions that a muxer has rounded. */
  readonly grid?: number;
  /** @internal Whether audio that starts on the last page of the headers is no part of the stream. */
  readonly skipsHeaderPage?: boolean;
  /** @internal */
  readonly facts?: Partial<Link>;
}

/** Decodes one stream. */
export interface OggDecoder {
  /** Gets each packet from the first on, until it returns the format. */
  readHeader(packet: Uint8Array): OggAudioFormat | undefined;
  /** The samples of each channel that these packets would give after a reset. */
  countFrames(packets: readonly Uint8Array[]): number;
  /** Returns new arrays, one for each channel, in WAV order. */
  decode(packet: Uint8Array): Float32Array<ArrayBuffer>[];
  /** @internal Takes packets off the end of `stack` until it has `frames`, which is faster than one by one. */
  decodeSome?(stack: Uint8Array[], frames: number): Float32Array<ArrayBuffer>[];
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
