// Tags of every kind that ID3 and MP4 spell in a way of their own.

import { openAudio } from 'timbrel';
import { png } from './ogg.js';

export const TAGS = {
  TITLE: 'Café 🎵',
  ARTIST: ['AC/DC', 'Björk'],
  ALBUM: 'Plain',
  ALBUMARTIST: 'Various',
  DATE: '2024-03-01',
  GENRE: 'Podcast',
  TRACKNUMBER: '3',
  TRACKTOTAL: '12',
  DISCNUMBER: '1',
  DISCTOTAL: '2',
  BPM: '140',
  COMPILATION: '1',
  COMMENT: 'Two\nlines',
  LYRICS: 'Lá la',
  MUSICBRAINZ_ALBUMID: '89ad4ac3-39f7-470e-963a-56509c546377',
  MUSICBRAINZ_TRACKID: '5b11f4ce-a62d-471e-81fc-a69a8278c7da',
  CATALOGNUMBER: 'X 1',
};
export const COVER = { type: 3, mimeType: 'image/png', description: '', data: png() };
export const CHAPTERS = [
  { startSeconds: 0, title: 'Intro' },
  { startSeconds: 0.25, title: 'Ünd '.repeat(30).trim() },
  { startSeconds: 0.75, title: 'End' },
];

/** Spells chapters that start within the first minute as Vorbis comments. */
export const chapterTags = (chapters) =>
  Object.fromEntries(
    chapters.flatMap(({ startSeconds, title }, i) => [
      [`CHAPTER${i + 100}`, `00:00:${startSeconds.toFixed(3)}`],
      [`CHAPTER${i + 100}NAME`, title],
    ]),
  );

export const TAGGING = { tags: { ...TAGS, ...chapterTags(CHAPTERS) }, pictures: [COVER] };

export async function infoOf(source) {
  const reader = await openAudio(source);
  await reader.close();
  return reader.info;
}
