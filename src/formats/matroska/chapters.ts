// Reads the chapters of a Matroska file (RFC 9559, section 20).

import type { Chapter } from '../../core/metadata.js';
import { MAX_TAGS } from '../../metadata/tags.js';
import { child, children, text, unsigned } from './elements.js';
import * as id from './ids.js';

const MAX_NESTING = 16;

function addChapters(parent: Uint8Array | undefined, depth: number, chapters: Chapter[]): void {
  for (const atom of children(parent, id.CHAPTER_ATOM)) {
    if (chapters.length === MAX_TAGS) return;
    if (unsigned(child(atom, id.CHAPTER_FLAG_ENABLED)) === 0) continue;
    const [start = 0, end] = [id.CHAPTER_TIME_START, id.CHAPTER_TIME_END].map((each) =>
      unsigned(child(atom, each)),
    );
    if (!unsigned(child(atom, id.CHAPTER_FLAG_HIDDEN)))
      chapters.push({
        startSeconds: start / 1e9,
        ...(end !== undefined && end > start && { endSeconds: end / 1e9 }),
        title: text(child(atom, id.CHAPTER_DISPLAY, id.CHAP_STRING)),
      });
    if (depth < MAX_NESTING) addChapters(atom, depth + 1, chapters);
  }
}

/** Returns those of the default edition that a player shows, by their start. A nested chapter follows its parent. */
export function readChapters(body: Uint8Array | undefined): Chapter[] {
  const editions = children(body, id.EDITION_ENTRY);
  const chapters: Chapter[] = [];
  addChapters(
    editions.find((each) => unsigned(child(each, id.EDITION_FLAG_DEFAULT))) ?? editions[0],
    1,
    chapters,
  );
  return chapters.sort((a, b) => a.startSeconds - b.startSeconds);
}
