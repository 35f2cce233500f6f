// Opens a file for any of the calls that read: its demuxer, its limits, and the part of it that was asked for.

import { warnOfUnread } from '../../bindings/options.js';
import type { CodecStream, StreamContext } from '../core/codec.js';
import { type Demuxer, isMeasured, type TrackInfo } from '../core/demuxer.js';
import type { Pace } from '../core/pacer.js';
import type { CodecConfig } from '../core/packet.js';
import { type Range, rangeOf } from '../core/range.js';
import { type Task, wait } from '../core/task.js';
import { type Warn, warnInto } from '../core/warnings.js';
import type { DecodeOptions, DemuxerOpener } from '../formats/format.js';
import type { ByteReader } from '../io/byte-reader.js';
import { limitChecks } from './decode-options.js';
import { PacketCursor } from './packet-cursor.js';

/** The formats and codecs that a call can reach. */
export interface Readers {
  readonly openDemuxer: DemuxerOpener;
  openStream(config: CodecConfig, context: StreamContext): Task<CodecStream>;
}

export interface Opening {
  readonly options: DecodeOptions;
  /** Whether the length and the links are wanted now, for seeking or for progress. Finding them reads more. */
  readonly measures: boolean;
  readonly pace?: Pace;
}

export interface OpenPackets {
  readonly demuxer: Demuxer;
  readonly tracks: readonly TrackInfo[];
  readonly packets: PacketCursor;
  /** This is undefined if the whole file is wanted. */
  readonly range: Range | undefined;
  readonly reader: ByteReader;
  readonly warnings: string[];
  readonly warn: Warn;
  /** Finds the links and their lengths, if the source can seek and that is still to do. */
  measure(): Task<void>;
}

/** Calls `finish` with the open file, and returns its result. The source is closed if anything fails. */
export function* openPacketFile<Result>(
  reader: ByteReader,
  { openDemuxer, openStream }: Readers,
  { options, measures }: Opening,
  finish: (file: OpenPackets) => Task<Result>,
): Task<Result> {
  const warnings: string[] = [];
  const warn = warnInto(warnings);
  try {
    const range = rangeOf(options);
    const { maxSeconds, checkStream, checkSeconds } = limitChecks(options, warn);
    const demuxer = yield* openDemuxer({
      reader,
      options,
      warn,
      *openStream(config, metadata, firstPackets) {
        const stream = yield* openStream(config, { warn, metadata, options, firstPackets });
        checkStream(stream.config, metadata);
        return stream;
      },
    });
    // An ID3 tag before the file may have added pictures.
    checkStream(demuxer.links[0].stream.config, demuxer.links[0].metadata);
    function* measure(): Task<void> {
      if (reader.seekable && !demuxer.seekable) yield* demuxer.measure(reader.size as number);
    }
    if (measures || range || maxSeconds < Number.POSITIVE_INFINITY) yield* measure();
    const editing = range && (yield* wait(import('../metadata/chapter-editing.js')));
    let seconds = 0;
    for (const { length = 0, sampleRate, metadata } of demuxer.links) {
      if (range) editing?.cutChapters(metadata, Math.max(range.start - seconds, 0), range.end - seconds);
      seconds += length / sampleRate;
    }
    checkSeconds(seconds || (demuxer.statedSeconds ?? 0), isMeasured(demuxer));
    const packets = new PacketCursor(demuxer, checkSeconds);
    const { codec, sampleRate, channels } = demuxer.links[0].stream.config;
    const { tracks = [{ track: 0, codec, sampleRate, channels, default: true }] } = demuxer;
    const result = yield* finish({ demuxer, tracks, packets, range, reader, warnings, warn, measure });
    warnOfUnread(options, warn);
    return result;
  } catch (error) {
    yield* reader.close();
    throw error;
  }
}
