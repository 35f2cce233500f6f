// timbrel/opusfile, on hosts without a file system, where no path opens.

import { pathFunctions } from '../compat/opusfile/paths.js';

export { type CallbackStream, SEEK_CUR, SEEK_END, SEEK_SET } from '../compat/callbacks.js';
export * from '../compat/opusfile/constants.js';
export * from '../compat/opusfile/decode.js';
export * from '../compat/opusfile/facts.js';
export type { OggOpusFile } from '../compat/opusfile/file.js';
export { type OpusHead, op_test, opus_granule_sample, opus_head_parse } from '../compat/opusfile/head.js';
export {
  type OpusFileCallbacks,
  op_free,
  op_mem_stream_create,
  op_open_callbacks,
  op_open_memory,
  op_test_callbacks,
  op_test_memory,
  op_test_open,
} from '../compat/opusfile/open.js';
export type { op_decode_cb_func } from '../compat/opusfile/stream.js';
export {
  type OpusPictureTag,
  type OpusTags,
  opus_picture_tag_clear,
  opus_picture_tag_init,
  opus_picture_tag_parse,
  opus_tagcompare,
  opus_tagncompare,
  opus_tags_add,
  opus_tags_add_comment,
  opus_tags_clear,
  opus_tags_copy,
  opus_tags_get_album_gain,
  opus_tags_get_binary_suffix,
  opus_tags_get_track_gain,
  opus_tags_init,
  opus_tags_parse,
  opus_tags_query,
  opus_tags_query_count,
  opus_tags_set_binary_suffix,
} from '../compat/opusfile/tags.js';
export {
  OP_GET_SERVER_INFO,
  OP_HTTP_PROXY_HOST,
  OP_HTTP_PROXY_PASS,
  OP_HTTP_PROXY_PORT,
  OP_HTTP_PROXY_USER,
  OP_SSL_SKIP_CERTIFICATE_CHECK,
  type OpusServerInfo,
  opus_server_info_clear,
  opus_server_info_init,
  type UrlOption,
} from '../compat/opusfile/url.js';
export * from './common.js';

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
} = /* @__PURE__ */ pathFunctions(() => null);
