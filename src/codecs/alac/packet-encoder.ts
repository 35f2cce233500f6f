import type { EncoderFactory } from '../../core/codec.js';

export const alacEncoding: EncoderFactory = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
