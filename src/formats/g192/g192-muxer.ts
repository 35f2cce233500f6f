import type { MuxerFormat } from '../../core/muxer.js';
import { lc3Format, lc3Muxer } from '../lc3/lc3-muxer.js';
import { G192_FRAMING } from './framing.js';

export const g192Format: MuxerFormat = {
  ...lc3Format,
  create: ({ config }) => lc3Muxer(config, G192_FRAMING),
};
