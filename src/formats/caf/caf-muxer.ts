import type { MuxerFormat } from '../../core/muxer.js';

export const cafFormat: MuxerFormat = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
