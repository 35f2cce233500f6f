// timbrel/aac

export * from './common.js';
