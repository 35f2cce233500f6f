import { CodecError } from '../../../bindings/error.js';
import type { DemuxerOpener } from '../format.js';

export const openCaf: DemuxerOpener = () => {
  throw new CodecError('unsupported', 'CAF is not supported.');
};
