// What a format offers for writing: timed packets as the bytes of a file. A muxer does no input or output.

import type { Overhead } from './codec.js';
import type { Metadata } from './metadata.js';
import type { CodecConfig, Packet } from './packet.js';

/** The start of a file, which some formats can get right only at the end. */
export interface FileHeader {
  /** Whether the header is wrong without the length, so that a pipe has to wait for it. */
  readonly needsLength?: boolean;
  /** Whether the header is right only at the end, even if the length was known. */
  readonly needsEnd?: boolean;
  /**
   * Returns the header. If it is `rewritable`, it is asked for again after the end and takes the place of the first.
   * It may have grown by then, at the cost of moving the rest of the file, but it is never shorter.
   */
  header(length: number | undefined, rewritable?: boolean): Uint8Array;
}

/** Each method returns the next bytes of the file. Positions and lengths count samples at the config's rate. */
export interface Muxer extends FileHeader {
  write(packets: readonly Packet[]): Uint8Array[];
  /** Gives out the packets that wait for their page or cluster to fill. */
  flush?(): Uint8Array[];
  /** Describes the link that starts after the next packet which is marked as `last`. Only Ogg has links. */
  chain?(metadata: Metadata, config?: CodecConfig): void;
  end(): Uint8Array[];
  /** Returns a second file that belongs to this one, and whose name has `suffix` added. */
  companion?(length: number): { readonly suffix: string; readonly bytes: Uint8Array };
}

/** What a muxer is told of the file. */
export interface MuxerSetup<Options> {
  readonly config: CodecConfig;
  readonly metadata: Metadata;
  /** The length that the file is expected to get, if that is known. */
  readonly length: number | undefined;
  readonly options: Options;
}

/** A format that can be written. */
export interface MuxerFormat<Options = object> {
  /** The options of writing calls that only some formats have, and this one takes. */
  readonly options: readonly string[];
  /** Whether the format can mark samples as not heard at the start of a stream, and at its end. */
  trims?(codec: string): { readonly start: boolean; readonly end: boolean };
  /** Whether the format can state a gap that no packet fills, and trim in the middle of a stream. */
  readonly hasTimes?: boolean;
  /** Whether some players refuse a file that trims in its middle, although the format could. */
  readonly trimsOnlyEnds?: boolean;
  /** What the format adds to the packets, for a file that has to stay within a size. */
  overhead?(options: Options): Overhead;
  create(setup: MuxerSetup<Options>): Muxer;
}
