import type { EncoderFactory } from '../../core/codec.js';

export const flacEncoding: EncoderFactory = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
