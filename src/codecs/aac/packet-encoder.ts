import type { EncoderFactory } from '../../core/codec.js';

export const aacEncoding: EncoderFactory = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
