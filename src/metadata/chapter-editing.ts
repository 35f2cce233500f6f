// Cuts chapters to a part of the audio, and spells them as Vorbis comments.

import type { Metadata, TagList } from '../core/metadata.js';
import { CHAPTER_TAG, chaptersOf } from './chapters.js';

/** Leaves the metadata with the chapters between two times, counted from the first of them. */
export function cutChapters(metadata: Metadata, start: number, end: number): void {
  const chapters = chaptersOf(metadata, end);
  if (chapters.length === 0) return;
  metadata.tags = metadata.tags.filter(([name]) => !CHAPTER_TAG.test(name));
  metadata.chapters = chapters
    .filter(({ startSeconds, endSeconds = end }) => endSeconds > start && startSeconds < end)
    .map(({ startSeconds, endSeconds = end, title }) => ({
      startSeconds: Math.max(startSeconds - start, 0),
      endSeconds: Number.isFinite(endSeconds) ? Math.min(endSeconds, end) - start : undefined,
      title,
    }));
}

/** Returns the tags with the chapters spelled out, unless the tags have chapters already. */
export function withChapterComments(metadata: Metadata): TagList {
  const { tags, chapters } = metadata;
  if (!chapters || tags.some(([name]) => CHAPTER_TAG.test(name))) return tags;
  const comments = chaptersOf(metadata).flatMap(({ startSeconds, title }, i): TagList => {
    const name = `CHAPTER${String(i + 1).padStart(3, '0')}`;
    const ms = Math.round(1000 * startSeconds);
    const hours = String(Math.floor(ms / 3_600_000)).padStart(2, '0');
    const time = `${hours}${new Date(ms % 3_600_000).toISOString().slice(13, 23)}`;
    return title
      ? [
          [name, time],
          [`${name}NAME`, title],
        ]
      : [[name, time]];
  });
  return [...tags, ...comments];
}
