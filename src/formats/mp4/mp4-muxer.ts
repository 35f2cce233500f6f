import type { MuxerFormat } from '../../core/muxer.js';

export const mp4Format: MuxerFormat = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
