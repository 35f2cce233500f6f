// timbrel/mediabunny

export { registerDecoders } from '../mediabunny/decoders.js';
export { registerEncoders } from '../mediabunny/encoders.js';
export * from './common.js';
