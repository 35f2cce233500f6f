// Writes FLAC's metadata blocks (RFC 9639, section 8).

import { CodecError } from '../../../bindings/error.js';
import { describeFlac } from '../../codecs/flac/head.js';
import { type Bytes, pack } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import { toComments, writeComments } from '../../metadata/comments.js';
import { writePictureBlock } from '../../metadata/picture-block.js';
import { COMMENTS, PICTURE, SEEK_TABLE, STREAM_INFO } from './blocks.js';

const MAX_BLOCK_BYTES = 2 ** 24 - 1;

/** The blocks of a stream of `length` samples, each with its header: STREAMINFO, any seek table, the tags, and the pictures. */
export function writeBlocks(
  config: CodecConfig,
  metadata: Metadata,
  length: number | undefined,
  seekTable?: Uint8Array,
): Bytes[] {
  const comments = { vendor: metadata.vendor ?? '', comments: toComments({ ...metadata, pictures: [] }) };
  const blocks: [type: number, body: Uint8Array][] = [
    [STREAM_INFO, describeFlac(config, length).subarray(8)],
    [COMMENTS, writeComments(comments)],
    ...metadata.pictures.map((picture): [number, Uint8Array] => [PICTURE, writePictureBlock(picture)]),
  ];
  if (seekTable) blocks.splice(1, 0, [SEEK_TABLE, seekTable]);
  return blocks.map(([type, body], i) => {
    if (body.length > MAX_BLOCK_BYTES)
      throw new CodecError(
        'limit',
        `In FLAC, the tags and each picture may take ${MAX_BLOCK_BYTES} bytes, not ${body.length}.`,
      );
    return pack([1, type | (i === blocks.length - 1 ? 128 : 0)], pack([3, body.length]).reverse(), body);
  });
}
