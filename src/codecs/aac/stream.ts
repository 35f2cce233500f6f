import { CodecError } from '../../../bindings/error.js';
import type { StreamOpener } from '../../core/codec.js';

export const openAacStream: StreamOpener = () => {
  throw new CodecError('unsupported', 'AAC is not supported.');
};
