// timbrel/mediabunny

export * from './common.js';
export { registerDecoders } from './mediabunny/decoders.js';
export { registerEncoders } from './mediabunny/encoders.js';
