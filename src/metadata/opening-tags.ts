// The ID3v2 tags before the start of a file.

import { CodecError } from '../../bindings/error.js';
import type { Metadata } from '../core/metadata.js';
import type { Task } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import type { ByteReader } from '../io/byte-reader.js';
import { readId3 } from './id3.js';
import { id3Length } from './id3-header.js';
import { addMissing, emptyMetadata, mergeMetadata } from './metadata.js';
import { MAX_TAG_BYTES } from './tags.js';

const MAX_OPENING_TAGS = 64;

/** Reads the tags at the position. A tagger may put its tag before an older one, so the first one counts most. */
export function* readOpeningTags(reader: ByteReader, warn: Warn): Task<Metadata> {
  const metadata = emptyMetadata();
  for (let count = 0, total = 0; ; count++) {
    const size = id3Length(yield* reader.peek(10));
    if (size === 0) return metadata;
    if (count === MAX_OPENING_TAGS)
      throw new CodecError('limit', `The file starts with more than ${MAX_OPENING_TAGS} ID3 tags.`);
    total += size;
    if (total <= MAX_TAG_BYTES) addMissing(metadata, readId3(yield* reader.peek(size)));
    else warn(`An ID3 tag was skipped, as tags are limited to ${MAX_TAG_BYTES} bytes.`);
    reader.position += size;
  }
}

/** Adds the opening tags to the metadata of a format that has tags of its own, which count more. */
export function addOpeningTags(own: Metadata, opening: Metadata): void {
  const merged = { ...opening };
  mergeMetadata(merged, { ...own, tags: own.tags.map(([name, value]) => [name.toUpperCase(), value]) });
  Object.assign(own, merged, own.pictures.length > 0 && { pictures: own.pictures });
}
