// The functions of timbrel/theora, in Node, Deno and Bun, where a source or a target may be a path. Files are imported when needed, so that
// the codec alone starts sooner.

import type { AudioSource, PathOpener } from '../io/sources/index.js';
import type { PathCreator } from '../io/target.js';
import type { VideoOptions, VideoReader } from '../video/reader.js';
import type { VideoWriter, VideoWriterOptions } from '../video/writer.js';

const openPath: PathOpener = async (path) => (await import('./path-source.js')).openPath(path);
const createPath: PathCreator = async (path) => (await import('./output.js')).fileOutput(path);

/** Opens the video of an Ogg file, to read its frames and to seek in it. */
export async function openVideo(source: AudioSource, options: VideoOptions = {}): Promise<VideoReader> {
  return (await import('../video/reader.js')).openVideoFrom(source, options, openPath);
}

/** Starts an Ogg file with video, and perhaps with sound. */
export async function createVideoWriter(options: VideoWriterOptions): Promise<VideoWriter> {
  const [{ startVideoWriter }, { openTarget }] = await Promise.all([
    import('../video/writer.js'),
    import('../io/target.js'),
  ]);
  return startVideoWriter(options, (target) => openTarget(target, createPath), openPath);
}
