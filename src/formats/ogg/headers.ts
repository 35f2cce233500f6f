import type { CodecStream } from '../../core/codec.js';
import type { Metadata } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Comments } from '../../metadata/comments.js';

/** What the headers of a stream say. */
export interface OggHeaders {
  readonly config: CodecConfig;
  readonly metadata: Metadata;
  /** The tags as the file spells them, where a packet holds nothing else. */
  readonly comments?: Comments;
  /** Whether audio that starts on the last page of the headers is no part of the stream. */
  readonly skipsHeaderPage?: boolean;
  /** A codec that a user has added brings its own stream. */
  readonly stream?: CodecStream;
}
