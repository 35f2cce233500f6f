// The main stream of an Ogg Opus link (RFC 7845).

import { checkInteger } from '../../../bindings/checks.js';
import { type OpusHeader, writeOpusHead } from '../../codecs/opus/head.js';
import { type CommentsInput, writeComments } from '../../metadata/comments.js';
import { type MainStream, type PagingOptions, pageFramesOf } from './link-writer.js';
import { randomSerial } from './stream-writer.js';

export function writeOpusTags(comments: CommentsInput, padding: number): Uint8Array {
  return writeComments(comments, padding, 'OpusTags');
}

/** 2.5 ms with no data in any stream. At the start, it decodes to silence and leaves the decoder as it was. */
export function emptyPacket(streams: number): Uint8Array {
  return Uint8Array.from({ length: 2 * streams - 1 }, (_, i) => (i % 2 ? 0 : 0xe0));
}

export function opusStream(
  header: OpusHeader,
  comments: CommentsInput,
  { serial = randomSerial(), maxPageDelayMs = 1000, tagPadding = 512 }: PagingOptions,
): MainStream {
  const fields = { 'Content-Type': 'audio/opus' };
  return {
    track: { serial, headerPackets: 2, granuleRate: [48000, 1], preRoll: 4, fields },
    pageFrames: pageFramesOf(maxPageDelayMs, 48000),
    pageBytes: Number.POSITIVE_INFINITY,
    headers: [
      writeOpusHead(header),
      writeOpusTags(comments, checkInteger('tagPadding', tagPadding, 0, 2 ** 24)),
    ],
  };
}
