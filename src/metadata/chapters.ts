// Chapters as users get them, and their spelling in Vorbis comments: CHAPTER001=00:01:02.500 and CHAPTER001NAME=Intro.

import type { Chapter, Metadata, TagList } from '../core/metadata.js';

const CHAPTER_TAG = /^CHAPTER(\d+)(NAME|URL)?$/i;

function fromComments(tags: TagList): Chapter[] {
  const comments = new Map(tags.map(([name, value]) => [name.toUpperCase(), value]));
  return [...comments].flatMap(([name, value]) => {
    if (!/^CHAPTER\d+$/.test(name) || !/^\d+:\d\d?:\d\d?(\.\d+)?$/.test(value)) return [];
    const seconds = value.split(':').reduce((sum, field) => 60 * sum + Number(field), 0);
    return { startSeconds: Math.round(1e6 * seconds) / 1e6, title: comments.get(`${name}NAME`) ?? '' };
  });
}

/** Returns the chapters in order. One with no end of its own ends at the next one, or after `seconds` of audio. */
export function chaptersOf({ chapters, tags }: Metadata, seconds?: number): Chapter[] {
  return (chapters ?? fromComments(tags))
    .filter(({ startSeconds }) => startSeconds >= 0)
    .sort((a, b) => a.startSeconds - b.startSeconds)
    .map(({ startSeconds, endSeconds = 0, title }, i, all) => ({
      startSeconds,
      endSeconds: endSeconds > startSeconds ? endSeconds : (all[i + 1]?.startSeconds ?? seconds),
      title,
    }));
}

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
