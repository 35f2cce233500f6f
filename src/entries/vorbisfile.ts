// timbrel/vorbisfile, on hosts without a file system, where no path opens.

import { fileFunctions } from '../compat/vorbisfile/open.js';

export { SEEK_CUR, SEEK_END, SEEK_SET } from '../compat/callbacks.js';
export * from '../compat/vorbisfile/constants.js';
export * from '../compat/vorbisfile/decode.js';
export * from '../compat/vorbisfile/facts.js';
export type { OggVorbis_File } from '../compat/vorbisfile/file.js';
export * from '../compat/vorbisfile/lapping.js';
export {
  type ov_callbacks,
  ov_clear,
  ov_open_callbacks,
  ov_test_callbacks,
  ov_test_open,
} from '../compat/vorbisfile/open.js';
export * from './common.js';

export const { ov_fopen, ov_open, ov_test } = /* @__PURE__ */ fileFunctions(() => null);
