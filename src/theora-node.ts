// timbrel/theora, in Node, Deno and Bun, where a source or a target may be a path.

import type { AudioSource } from './files/sources/index.js';
import { openTarget } from './files/target.js';
import { openVideoFrom, type VideoOptions, type VideoReader } from './files/video/reader.js';
import { startVideoWriter, type VideoWriter, type VideoWriterOptions } from './files/video/writer.js';

import { fileOutput } from './node/output.js';
import { openPath } from './node/path-source.js';

export * from './theora-common.js';

/** Opens the video of an Ogg file, to read its frames and to seek in it. */
export function openVideo(source: AudioSource, options: VideoOptions = {}): Promise<VideoReader> {
  return openVideoFrom(source, options, openPath);
}

/** Starts an Ogg file with video, and perhaps with sound. */
export function createVideoWriter(options: VideoWriterOptions): Promise<VideoWriter> {
  return startVideoWriter(options, () => openTarget(options, fileOutput), openPath);
}
