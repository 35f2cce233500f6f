// Chapters as users get them, and their spelling in Vorbis comments: CHAPTER001=00:01:02.500 and CHAPTER001NAME=Intro.

import { checkNumber } from '../../bindings/checks.js';
import { wrongArgument } from '../../bindings/error.js';
import type { Link } from '../core/demuxer.js';
import type { Chapter, Metadata, TagList } from '../core/metadata.js';

/** The names of the comments that describe chapters. */
export const CHAPTER_TAG = /^CHAPTER\d+(NAME|URL)?$/i;

/** Some formats count chapters in 16 bits, and milliseconds in 32. */
const MAX_CHAPTERS = 65535;
const MAX_SECONDS = 4_000_000;

/** Checks what a user gave. */
export function checkChapters(chapters: unknown): Chapter[] {
  if (!Array.isArray(chapters) || chapters.length > MAX_CHAPTERS)
    throw wrongArgument('chapters', `an array of up to ${MAX_CHAPTERS} { startSeconds, title }`, chapters);
  return chapters.map((chapter: Partial<Chapter> | undefined) => {
    const { endSeconds, title = '' } = chapter ?? {};
    const startSeconds = checkNumber("A chapter's startSeconds", chapter?.startSeconds, 0, MAX_SECONDS);
    if (endSeconds !== undefined)
      checkNumber("A chapter's endSeconds", endSeconds, startSeconds, MAX_SECONDS);
    if (typeof title !== 'string') throw wrongArgument("A chapter's title", 'a string', title);
    return { startSeconds, endSeconds, title };
  });
}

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

/** Returns the chapters of all the links of a file, with times that count from the start of the first. */
export function chaptersOfLinks(links: readonly Link[]): Chapter[] {
  let start = 0;
  return links.flatMap(({ metadata, length, sampleRate }) => {
    const [offset, seconds] = [start, length === undefined ? undefined : length / sampleRate];
    start += seconds ?? 0;
    return chaptersOf(metadata, seconds).map(({ startSeconds, endSeconds, title }) => ({
      startSeconds: offset + startSeconds,
      endSeconds: endSeconds && offset + endSeconds,
      title,
    }));
  });
}
