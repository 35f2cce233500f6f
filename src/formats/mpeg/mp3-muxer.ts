import type { MuxerFormat } from '../../core/muxer.js';

export const mp3Format: MuxerFormat = {
  options: [],
  create() {
    throw new Error('placeholder');
  },
};
