// The options of the calls that read, write and copy packets.

import type { Abortable, LongCallOptions } from '../../core/pacer.js';
import type { DecodeOptions } from '../../formats/format.js';
import type { PagingOptions } from '../../formats/ogg/link-writer.js';
import type { TargetOptions } from '../../io/target.js';
import type { EncodeOptions, Tagging } from '../options.js';

/** The options of `openPackets`: those of `openAudio` that need no decoding. */
export interface PacketReaderOptions
  extends Omit<DecodeOptions, 'gain' | 'sampleRate' | 'channels'>,
    Abortable {
  /**
   * Splits or joins Opus packets to this duration, such as the 20 ms that Discord takes. A packet is shorter before a
   * gap and where the encoder changed its mode. A single frame that is longer stays whole, with a warning.
   */
  readonly packetDurationMs?: number;
}

/** The options of `createPacketWriter`. */
export interface PacketWriterOptions
  extends Tagging,
    PagingOptions,
    TargetOptions,
    Abortable,
    Pick<EncodeOptions, 'format' | 'fragmented' | 'onWarning'>,
    Pick<PacketReaderOptions, 'packetDurationMs'> {}

export interface Retagging extends Tagging {
  /** The link of a chain that gets the tags and pictures. 0 by default. */
  readonly link?: number;
}

/** The options of `remuxAudio`. */
export interface RemuxOptions extends Retagging, TargetOptions, Abortable, Pick<EncodeOptions, 'fragmented'> {
  /** The format to write, which has to hold the file's codec. 'opus' by default. */
  readonly format?: EncodeOptions['format'];
}

export interface RemuxOptions
  extends PacketReaderOptions,
    PagingOptions,
    LongCallOptions,
    Pick<EncodeOptions, 'fragmented'> {}

export interface RemuxedAudio {
  /** The file, or nothing if there is a `target`. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Damage that was left out, and what the format could not keep. */
  readonly warnings: string[];
}
