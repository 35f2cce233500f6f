// timbrel/opusfile, in Node, Deno and Bun.

import { pathFunctions } from '../compat/opusfile/paths.js';
import { fileStream } from '../node/file-stream.js';

export * from './opusfile.js';

export const {
  op_fdopen,
  op_fopen,
  op_freopen,
  op_open_file,
  op_open_url,
  op_test_file,
  op_test_url,
  op_url_stream_create,
  op_url_stream_vcreate,
  op_vopen_url,
  op_vtest_url,
} = /* @__PURE__ */ pathFunctions(fileStream);
