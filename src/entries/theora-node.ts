// timbrel/theora, in Node, Deno and Bun, where a source or a target may be a path.

export { createVideoWriter, openVideo } from '../node/video-api.js';
export * from './theora-common.js';
