// timbrel/mp3

export * from './common.js';
