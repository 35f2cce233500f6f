// Writes native FLAC files from frames that are encoded already.

import { pack } from '../../core/bytes.js';
import type { MuxerFormat } from '../../core/muxer.js';
import { rawMuxer } from '../raw/raw-muxer.js';
import { writeBlocks } from './block-writer.js';

export const flacFormat: MuxerFormat = {
  options: ['tags', 'pictures'],
  create: ({ config, metadata }) => ({
    ...rawMuxer(),
    header: (length) => pack('fLaC', ...writeBlocks(config, metadata, length)),
  }),
};
