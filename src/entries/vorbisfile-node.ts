// timbrel/vorbisfile, in Node, Deno and Bun.

import { fileFunctions } from '../compat/vorbisfile/open.js';
import { fileStream } from '../node/file-stream.js';

export * from './vorbisfile.js';

export const { ov_fopen, ov_open, ov_test } = /* @__PURE__ */ fileFunctions(fileStream);
