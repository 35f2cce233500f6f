// Opens a file for decoding: packets, then samples, then the rate and the channels, and last the range.

import type { Conversion, PlaneCopier } from '../core/codec.js';
import type { Task } from '../core/task.js';
import { wait } from '../core/task.js';
import { ByteReader, type ByteSource } from '../io/byte-reader.js';
import { ConvertedTrack } from './converted-track.js';
import { DecodedTrack } from './decoded-track.js';
import { type Opening, type OpenPackets, openPacketFile, type Readers } from './open.js';
import { RangeTrack } from './range-track.js';
import type { Track } from './track.js';

export interface OpenFile extends OpenPackets {
  readonly track: Track;
  /** Frees the track and closes the source. */
  close(): Task<void>;
}

export interface TrackOpening extends Opening {
  /** Returns the format that all links are brought to. Without one, each link keeps its own. */
  readonly convert?: (track: Track) => Conversion | undefined;
  /** With a copier that reuses its arrays, a chunk is valid only until the next is read. */
  readonly copy?: PlaneCopier;
}

export function openFile(source: ByteSource, readers: Readers, opening: TrackOpening): Task<OpenFile> {
  return openPacketFile(new ByteReader(source, opening.pace), readers, opening, (file) => {
    const { packets, range, reader, warn, warnings } = file;
    let track: Track = new DecodedTrack(packets, { warn, warnings, pace: opening.pace, copy: opening.copy });
    // Seconds can be turned into positions only where all links have one rate.
    const conversion = opening.convert?.(track) ?? (range && {});
    if (conversion) track = new ConvertedTrack(track, conversion, warn);
    if (range) track = new RangeTrack(track, range);
    function* close(): Task<void> {
      track.dispose();
      yield* reader.close();
    }
    return wait({ ...file, track, close });
  });
}
