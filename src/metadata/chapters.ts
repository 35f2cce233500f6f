// Chapters as users get them, and their spelling in Vorbis comments: CHAPTER001=00:01:02.500 and CHAPTER001NAME=Intro.

import type { Chapter, Metadata, TagList } from '../core/metadata.js';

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
