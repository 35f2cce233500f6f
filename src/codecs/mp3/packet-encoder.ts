import type { EncoderFactory } from '../../core/codec.js';

export const mp3Encoding: EncoderFactory = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
