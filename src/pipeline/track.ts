// The decoded audio of a file, as a run of chunks.

import type { Link } from '../core/demuxer.js';
import type { Task } from '../core/task.js';
import type { Planes } from '../pcm/planes.js';

export interface Chunk {
  readonly link: Link;
  /** The position of the first sample. A cursor drops those before its own position. */
  readonly start: number;
  readonly planes: Planes;
}

export interface Track {
  /** All links if the file has been measured, and else those that were reached. */
  readonly links: readonly Link[];
  /** Whether `seek` can jump. If not, it is only asked to go back to 0. */
  readonly seekable: boolean;
  /** Returns a chunk, which may be empty, and undefined at the end. */
  next(): Task<Chunk | undefined>;
  /** Goes to a chunk that starts at or before `frame`, and whose samples are right from there on. */
  seek(frame: number): Task<void>;
  dispose(): void;
}
