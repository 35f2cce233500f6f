// Reads FLAC's metadata blocks (RFC 9639, section 8).

import { CodecError } from '../../../bindings/error.js';
import { descriptionOf, readStreamInfo } from '../../codecs/flac/head.js';
import { readUint } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import type { CodecConfig } from '../../core/packet.js';
import type { Warn } from '../../core/warnings.js';
import { readComments, toMetadata } from '../../metadata/comments.js';
import { emptyMetadata } from '../../metadata/metadata.js';
import { readPictureBlock } from '../../metadata/picture-block.js';
import { MAX_TAG_BYTES } from '../../metadata/tags.js';

export const STREAM_INFO = 0;
export const SEEK_TABLE = 3;
export const COMMENTS = 4;
export const PICTURE = 6;

/** Gathers what the metadata blocks say. */
export class FlacBlocks {
  readonly metadata: Metadata = emptyMetadata();
  #config: CodecConfig | undefined;
  #bytes = 0;
  readonly #warn: Warn;

  constructor(warn: Warn) {
    this.#warn = warn;
  }

  get config(): CodecConfig {
    if (this.#config) return this.#config;
    throw new CodecError('invalid-data', 'This FLAC stream has no STREAMINFO block.');
  }

  /** Whether a block, of which `header` is the first four bytes, is worth reading. */
  wants(header: Uint8Array): boolean {
    if (![STREAM_INFO, COMMENTS, PICTURE].includes(header[0] & 127)) return false;
    this.#bytes += readUint(header, 1, 3, false) + 256;
    if (this.#bytes > MAX_TAG_BYTES)
      this.#warn(`Some tags or pictures were skipped, as they are limited to ${MAX_TAG_BYTES} bytes.`);
    return this.#bytes <= MAX_TAG_BYTES;
  }

  add(header: Uint8Array, body: Uint8Array): void {
    const type = header[0] & 127;
    if (type === STREAM_INFO) {
      const { sampleRate, channels } = readStreamInfo(body);
      this.#config ??= { codec: 'flac', sampleRate, channels, description: descriptionOf(body) };
    } else if (type === PICTURE) this.metadata.pictures.push(...[readPictureBlock(body) ?? []].flat());
    else if (this.metadata.vendor === undefined) {
      const comments = readComments(body);
      if (!comments.whole) this.#warn('The tags are damaged. Those that could be read are given.');
      const { pictures, ...rest } = toMetadata(comments);
      Object.assign(this.metadata, rest, { pictures: [...this.metadata.pictures, ...pictures] });
    }
  }
}
