// The functions of timbrel/theora, on hosts without a file system.

import type { AudioSource } from '../io/sources/index.js';
import { openTarget } from '../io/target.js';
import { openVideoFrom, type VideoOptions, type VideoReader } from './reader.js';
import { startVideoWriter, type VideoWriter, type VideoWriterOptions } from './writer.js';

/** Opens the video of an Ogg file, to read its frames and to seek in it. */
export function openVideo(source: AudioSource, options: VideoOptions = {}): Promise<VideoReader> {
  return openVideoFrom(source, options);
}

/** Starts an Ogg file with video, and perhaps with sound. */
export function createVideoWriter(options: VideoWriterOptions): Promise<VideoWriter> {
  return startVideoWriter(options, (target) => openTarget(target));
}
