// The tags at the end of an MP3 or AAC file: ID3v1, Lyrics3, APE and ID3v2 with a footer. They are found from the end.

import { ascii, hasText } from '../core/bytes.js';
import type { Metadata } from '../core/metadata.js';
import type { Task } from '../core/task.js';
import type { Warn } from '../core/warnings.js';
import type { ByteReader } from '../io/byte-reader.js';
import { readApeItems } from './ape.js';
import { APE_FOOTER_BYTES, readApeFooter } from './ape-footer.js';
import { toCommonTags } from './common-tags.js';
import { readId3 } from './id3.js';
import { ID3V1_BYTES, safeSize } from './id3-header.js';
import { readId3v1, readLyrics3 } from './id3v1.js';
import { addMissing, emptyMetadata } from './metadata.js';
import { MAX_TAG_BYTES } from './tags.js';

interface ClosingTag {
  readonly bytes: number;
  /** Where tags disagree, the one of the lowest rank counts. */
  readonly rank: number;
  /** Returns undefined if the tag does not start as its end has promised. */
  read(tag: Uint8Array): Metadata | undefined;
}

const MAX_CLOSING_TAGS = 16;
const LYRICS3_START = 'LYRICSBEGIN';

/** Recognises a tag by `end`, which is up to 128 bytes that end with it. */
function tagEndingWith(end: Uint8Array): ClosingTag | undefined {
  const id3Footer = end.subarray(-10);
  if (hasText(id3Footer, 0, '3DI\x04'))
    return {
      bytes: safeSize(id3Footer, 6) + 20,
      rank: 0,
      read: (tag) => (hasText(tag, 0, 'ID3') ? readId3(tag) : undefined),
    };
  const ape = readApeFooter(end.subarray(-APE_FOOTER_BYTES));
  if (ape) {
    const headerBytes = ape.hasHeader ? APE_FOOTER_BYTES : 0;
    const read = (tag: Uint8Array) =>
      ape.hasHeader && !readApeFooter(tag)
        ? undefined
        : readApeItems(tag.subarray(headerBytes, -APE_FOOTER_BYTES), ape.items);
    return { bytes: headerBytes + ape.bytes, rank: 1, read };
  }
  const lyricsSize = /^(\d{6})LYRICS200$/.exec(ascii(end.subarray(-15), 0, 15))?.[1];
  if (lyricsSize) {
    const read = (tag: Uint8Array) =>
      hasText(tag, 0, LYRICS3_START)
        ? { tags: readLyrics3(tag.subarray(LYRICS3_START.length, -15)), pictures: [] }
        : undefined;
    return { bytes: Number(lyricsSize) + 15, rank: 2, read };
  }
  if (end.length < ID3V1_BYTES || !hasText(end, 0, 'TAG')) return undefined;
  return { bytes: ID3V1_BYTES, rank: 3, read: (tag) => ({ tags: readId3v1(tag), pictures: [] }) };
}

/** Reads the tags between `from` and the end of a source that can seek, and returns the offset at which they start. */
export function* readClosingTags(
  reader: ByteReader,
  from: number,
  warn: Warn,
): Task<{ metadata: Metadata; start: number }> {
  const found: [rank: number, Metadata][] = [];
  let start = reader.size as number;
  // One read takes in the usual tags, which saves a remote file several requests.
  reader.position = Math.max(start - 4096, from);
  yield* reader.fill(start - reader.position);
  for (let count = 0; count < MAX_CLOSING_TAGS; count++) {
    reader.position = Math.max(start - ID3V1_BYTES, from);
    const tag = tagEndingWith(yield* reader.peek(start - reader.position));
    if (!tag || start - tag.bytes < from) break;
    if (tag.bytes > MAX_TAG_BYTES) {
      warn(`A tag at the end of the file was skipped, as tags are limited to ${MAX_TAG_BYTES} bytes.`);
      break;
    }
    reader.position = start - tag.bytes;
    const metadata = tag.read(yield* reader.peek(tag.bytes));
    if (!metadata) break;
    found.push([tag.rank, toCommonTags(metadata)]);
    start -= tag.bytes;
  }
  const metadata = emptyMetadata();
  for (const [, each] of found.sort(([a], [b]) => a - b)) addMissing(metadata, each);
  return { metadata, start };
}
