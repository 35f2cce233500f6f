// timbrel/theora, on hosts without a file system.

export { createVideoWriter, openVideo } from '../video/api.js';
export * from './theora-common.js';
