// timbrel/opusenc, on hosts without a file system, where no path opens.

import { pathFunctions } from '../compat/opusenc/paths.js';

export {
  type OggOpusComments,
  ope_comments_add,
  ope_comments_add_picture_from_memory,
  ope_comments_add_string,
  ope_comments_copy,
  ope_comments_create,
  ope_comments_destroy,
} from '../compat/opusenc/comments.js';
export * from '../compat/opusenc/constants.js';
export { ope_encoder_ctl } from '../compat/opusenc/ctl.js';
export type { OggOpusEnc } from '../compat/opusenc/encoder.js';
export {
  type OpusEncCallbacks,
  ope_encoder_chain_current,
  ope_encoder_continue_new_callbacks,
  ope_encoder_create_callbacks,
  ope_encoder_create_pull,
  ope_encoder_deferred_init_with_mapping,
  ope_encoder_destroy,
  ope_encoder_drain,
  ope_encoder_flush_header,
  ope_encoder_get_page,
  ope_encoder_write,
  ope_encoder_write_float,
} from '../compat/opusenc/functions.js';
export * from './common.js';

export const { ope_comments_add_picture, ope_encoder_continue_new_file, ope_encoder_create_file } =
  /* @__PURE__ */ pathFunctions(
    () => null,
    () => null,
  );
