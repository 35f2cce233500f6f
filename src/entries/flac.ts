// timbrel/flac

export * from './common.js';
