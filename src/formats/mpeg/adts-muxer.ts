import type { MuxerFormat } from '../../core/muxer.js';

export const adtsFormat: MuxerFormat = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
