import { CodecError } from '../../../bindings/error.js';
import type { StreamOpener } from '../../core/codec.js';

export const openAlacStream: StreamOpener = () => {
  throw new CodecError('unsupported', 'ALAC is not supported.');
};
