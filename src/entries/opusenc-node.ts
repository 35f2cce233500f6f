// timbrel/opusenc, in Node, Deno and Bun.

import { pathFunctions } from '../compat/opusenc/paths.js';
import { fileWriter, orElse } from '../node/file-stream.js';
import { readPictureFile } from '../node/picture-file.js';

export * from './opusenc.js';

export const { ope_comments_add_picture, ope_encoder_continue_new_file, ope_encoder_create_file } =
  /* @__PURE__ */ pathFunctions((path) => orElse(null, () => readPictureFile(path)), fileWriter);
