// The tags of a CAF file, from its `info` chunk, and its markers as chapters.

import { ascii, readUint, viewOf } from '../../core/bytes.js';
import type { Chapter, Metadata, TagList } from '../../core/metadata.js';
import { decodeTerminated, decodeText } from '../../core/text.js';
import { toCommonTags } from '../../metadata/common-tags.js';
import { mergeMetadata } from '../../metadata/metadata.js';
import { isTagName, MAX_TAGS } from '../../metadata/tags.js';
import type { Chunks } from './chunks.js';

/** Apple's keys, where they differ from the common names. */
export const NAMES: ReadonlyMap<string, string> = new Map([
  ['comments', 'COMMENT'],
  ['encoding application', 'ENCODER'],
  ['key signature', 'KEY'],
  ['recorded date', 'DATE'],
  ['tempo', 'BPM'],
  ['track number', 'TRACKNUMBER'],
]);
/** These describe the stored audio, and would be untrue of a copy. */
const TECHNICAL = /^(approximate duration in seconds|nominal bit rate|channel layout|source bit depth)$/;

const MARKER_BYTES = 28;
const STRING_ENTRY_BYTES = 12;
/** Plain markers, and those of a track's or an index's start. The others are for loops, edits and tempos. */
const CHAPTER_TYPES = ['\0\0\0\0', 'tbeg', 'indx'];
const MAX_TITLE_BYTES = 1024;

/** After a count come keys and values, each of which ends in a zero. */
function readInfo(info: Uint8Array): TagList {
  const tags: TagList = [];
  let at = 4;
  function nextText(): string {
    const [start, zero] = [at, info.indexOf(0, at)];
    at = (zero < 0 ? info.length : zero) + 1;
    return decodeText(info.subarray(start, at - 1));
  }
  for (let left = Math.min(readUint(info, 0, 4, false), MAX_TAGS); left > 0 && at < info.length; left--) {
    const [key, value] = [nextText().toLowerCase(), nextText()];
    if (value && isTagName(key) && !TECHNICAL.test(key)) tags.push([NAMES.get(key) ?? key, value]);
  }
  return tags;
}

/** Returns where each string of a `strg` chunk starts, by its number. */
function findStrings(strg: Uint8Array): Map<number, number> {
  const start = 4 + STRING_ENTRY_BYTES * readUint(strg, 0, 4, false);
  const offsets = new Map<number, number>();
  for (let at = 4; at < start && start <= strg.length && offsets.size < MAX_TAGS; at += STRING_ENTRY_BYTES)
    offsets.set(readUint(strg, at, 4, false), start + readUint(strg, at + 4, 8, false));
  return offsets;
}

function readMarkers(mark: Uint8Array, strg: Uint8Array, sampleRate: number): Chapter[] {
  const strings = findStrings(strg);
  const count = Math.min(readUint(mark, 4, 4, false), Math.floor((mark.length - 8) / MARKER_BYTES), MAX_TAGS);
  const chapters: Chapter[] = [];
  for (let at = 8; at < 8 + MARKER_BYTES * count; at += MARKER_BYTES) {
    const startSeconds = viewOf(mark).getFloat64(at + 4) / sampleRate;
    const titleAt = strings.get(readUint(mark, at + 12, 4, false)) ?? strg.length;
    if (CHAPTER_TYPES.includes(ascii(mark, at, 4)) && startSeconds >= 0 && Number.isFinite(startSeconds))
      chapters.push({
        startSeconds,
        title: decodeTerminated(strg.subarray(titleAt, titleAt + MAX_TITLE_BYTES)),
      });
  }
  return chapters.sort((a, b) => a.startSeconds - b.startSeconds);
}

/** A stream may bring these chunks after its audio, so this can be called again. Tags of other names are kept. */
export function readMetadata(target: Metadata, chunks: Chunks, sampleRate: number): void {
  const { info, mark, strg = new Uint8Array(0) } = chunks;
  if (info) mergeMetadata(target, toCommonTags({ tags: readInfo(info), pictures: [] }));
  const chapters = mark ? readMarkers(mark, strg, sampleRate) : [];
  if (chapters.length > 0) target.chapters = chapters;
}
