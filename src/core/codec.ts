// What a codec offers to the pipeline: packets to samples, and samples to packets. It knows no container.

import type { Metadata, TagList } from './metadata.js';
import type { CodecConfig, Packet } from './packet.js';
import type { Warn } from './warnings.js';

/** What decoding a stream gives. */
export interface AudioFormat {
  readonly sampleRate: number;
  readonly channels: number;
  /** The speakers, as in WAV. 0 if the channels have no positions. */
  readonly channelMask: number;
  /** For channels that are no speakers, as those of ambisonics: the gains of their mix to so many speakers. */
  readonly toSpeakers?: (channels: number) => number[][];
  /** The precision of the samples: the bits of integers, or 'f32'. */
  readonly bits?: number | 'f32';
  /** Whether `bits` are those of the stored samples, which a lossy codec does not have. */
  readonly lossless?: boolean;
  /** For audio that the caller holds in memory: its samples, which show their own precision. */
  readonly planes?: readonly Float32Array[];
  /** The rate that the audio had before Opus made it 48 kHz. */
  readonly originalRate?: number;
  /** Facts of the codec, which `timbrel info` prints. */
  readonly details?: Readonly<Record<string, number | string | boolean>>;
}

/** Takes the samples of a channel out of wasm memory. */
export type PlaneCopier = (samples: Float32Array, channel: number) => Float32Array<ArrayBuffer>;

/** Turns the packets of one stream into samples. */
export interface PacketDecoder {
  /**
   * Decodes packets that follow each other, to an array for each channel in WAV order. Padding is included, and a
   * damaged packet is replaced by made-up audio of its duration, with a warning. A decoder may use `copy` for its result.
   */
  decode(packets: readonly Packet[], copy?: PlaneCopier): Float32Array<ArrayBuffer>[];
  /** Makes up audio for lost packets. A codec without this method gets silence. */
  conceal?(frames: number): Float32Array<ArrayBuffer>[];
  /** Called when the stream has been decoded to its end, so that a checksum can be compared. */
  finish?(): void;
  dispose(): void;
}

/** Is given the packets of a stream in order, and returns the samples that each decodes to. */
export type PacketTimer = (data: Uint8Array) => number;

/** A stream whose headers have been read. This is enough to time and copy its packets without decoding them. */
export interface CodecStream {
  /** The config with all that its description implies filled in. */
  readonly config: CodecConfig;
  readonly format: AudioFormat;
  /** The tags of the decoded audio, where they are not the file's. */
  readonly metadata?: Metadata;
  /** The samples to decode before a position, so that the decoder's state is right there. */
  readonly preRoll: number;
  /** Whether a decoder's state only comes near the true one after the pre-roll, however long that is. */
  readonly isPreRollInexact?: boolean;
  /** Every packet lasts a multiple of so many samples, which corrects times that a container has rounded. */
  readonly grid: number;
  /** Whether packets overlap, so that the first one that a decoder is given yields no samples. */
  readonly overlaps?: boolean;
  /**
   * For a codec whose packets show their ends only when they are decoded, which saves a file that has lost its index.
   * Returns the size of the packet that the bytes start with, or undefined if it is damaged or not whole.
   */
  findPacketBytes?(bytes: Uint8Array): number | undefined;
  /** Returns a timer that has seen no packet yet. */
  createTimer(): PacketTimer;
  /** Returns a decoder that has seen no packet yet. */
  createDecoder(): PacketDecoder;
}

/** What a codec is told besides the config. */
export interface StreamContext {
  readonly warn: Warn;
  readonly metadata: Metadata;
  /** The first packets, for a codec whose config does not tell its format: HE-AAC may show in them alone. */
  readonly firstPackets?: readonly Uint8Array[];
  /** The reading call's options, of which a codec takes those that it can serve. */
  readonly options: { readonly gain?: 'header' | 'track' | 'album' | 'none'; readonly sampleRate?: number };
}

/** Checks a config, and throws if its description is damaged. */
export type StreamOpener = (config: CodecConfig, context: StreamContext) => CodecStream;

/** What a codec can do to packets without decoding them. Copying uses each part that is there. */
export interface PacketEditor {
  /** The description without what is true only of the whole stream, such as a checksum of its samples. */
  readonly partDescription?: Uint8Array;
  /** Throws if the bytes cannot be a packet of this stream. */
  check?(data: Uint8Array): void;
  /** Returns a packet without sound that lasts `frames` at most, if there is one. `done` frames were filled before it. */
  filler?(frames: number, done: number): Uint8Array | undefined;
  /** Returns the samples from `start` to `end` of a packet, as a packet. */
  slice?(data: Uint8Array, start: number, end: number): Uint8Array;
  /** Returns a packet that states its own place, rewritten to start `frames` after the stream's start. */
  moveTo?(data: Uint8Array, frames: number): Uint8Array;
}

/** The most bytes that a format adds for each packet, and for each page or cluster, which lasts up to `groupMs`. */
export interface Overhead {
  readonly packetBytes: number;
  readonly groupBytes: number;
  readonly groupMs: number;
}

/** Turns samples into the packets of one stream. */
export interface PacketEncoder {
  /**
   * `end` may complete the bytes of the description in place, without changing their number: FLAC's then gets its length,
   * its frame sizes and its MD5. So a muxer reads them each time that it is asked for its header, FLAC's through
   * `describeFlac(config, length)`.
   */
  readonly config: CodecConfig;
  /** The audio that `encode` is to be given. */
  readonly input: Pick<AudioFormat, 'sampleRate' | 'channels' | 'channelMask'>;
  /** The name of the encoder, for formats that state it. */
  readonly vendor?: string;
  /** Tags that a decoder of this stream needs, which are added to the file's. */
  readonly tags?: TagList;
  /** Takes an array for each channel in WAV order, and returns the packets that are complete. */
  encode(planes: readonly Float32Array[]): Packet[];
  /** Returns the packets of the whole frames that are held back to look ahead. */
  drain?(): Packet[];
  /** Ends the link after `pending` more samples. The packet that ends it is marked as `last`. */
  endLink?(pending: number): Packet[];
  /** Lowers the bitrate so that a file of `seconds` stays within `maxBytes`, given what its container takes. */
  keepWithin?(maxBytes: number, seconds: number, headerBytes: number, overhead: Overhead): void;
  /** Returns the rest. The last packet's duration ends with the audio. */
  end(): Packet[];
  dispose(): void;
}

/** The samples that packets give to a new decoder. */
export function countFrames(stream: CodecStream, packets: readonly Uint8Array[]): number {
  const timer = stream.createTimer();
  return packets.reduce((sum, data) => sum + timer(data), 0);
}

/** The rate and the number of channels that a caller wants. Where one is left out, it stays the audio's. */
export interface Conversion {
  readonly sampleRate?: number;
  readonly channels?: number;
}

/** A codec that can be encoded. */
export interface EncoderFactory<Options = object> {
  /** The options of writing calls that only some codecs have, and this one takes. */
  readonly options: readonly string[];
  /** Brings the tags that come with the audio into the form that goes with this codec. */
  inherit?(tags: TagList, options: Options): TagList;
  create(source: AudioFormat, options: Options & Conversion): PacketEncoder;
}
