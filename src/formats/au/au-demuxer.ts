import { CodecError } from '../../../bindings/error.js';
import type { DemuxerOpener } from '../format.js';

export const openAu: DemuxerOpener = () => {
  throw new CodecError('unsupported', 'Sun AU is not supported.');
};
