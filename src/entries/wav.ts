// timbrel/wav: WAV files in memory, with no waiting.

export { decodeWav, encodeWav, type WavOptions } from '../pipeline/wav.js';
export * from './common.js';
