import type { MuxerFormat } from '../../core/muxer.js';

export const aiffFormat: MuxerFormat = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
