import { CodecError } from '../../../bindings/error.js';
import type { DemuxerOpener } from '../format.js';

export const openMp4: DemuxerOpener = () => {
  throw new CodecError('unsupported', 'MP4 is not supported.');
};
