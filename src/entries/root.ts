// What the package's root exports on every host.

export type * from '../pipeline/public-types.js';
export { encodeAudio } from '../pipeline/writing.js';
export * from './common.js';
