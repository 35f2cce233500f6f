// timbrel/alac

export * from './common.js';
