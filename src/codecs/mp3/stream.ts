import { CodecError } from '../../../bindings/error.js';
import type { StreamOpener } from '../../core/codec.js';

export const openMp3Stream: StreamOpener = () => {
  throw new CodecError('unsupported', 'MP3 is not supported.');
};
