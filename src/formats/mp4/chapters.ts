// The chapters of an MP4 file. QuickTime has a text track for them, with a sample for each title. Nero has a list.

import type { Chapter } from '../../core/metadata.js';
import type { Task } from '../../core/task.js';
import { decodeItunesText } from '../../metadata/itunes.js';
import { MAX_TAGS } from '../../metadata/tags.js';
import { bodyOf, field } from './boxes.js';
import type { TrackSetup } from './fragments.js';
import { fieldAfterDates, handlerOf, type Movie, type TrackBoxes } from './movie.js';
import type { SampleReader } from './sample-reader.js';
import { readSampleTable, type Span } from './sample-table.js';
import { durationsOf, firstTicks } from './timeline.js';
import type { Mp4Track } from './tracks.js';

/** No more of a title's sample is read. */
export const MAX_TITLE_BYTES = 1024;
/** Nero counts time in steps of 100 ns. */
export const NERO_TIMESCALE = 1e7;

function readNeroList(chpl: Uint8Array | undefined): Chapter[] {
  const chapters: Chapter[] = [];
  // The count has one byte. It overflows in long books, so the size of the box decides.
  for (let at = chpl?.[0] ? 9 : 5; chpl && at + 9 <= chpl.length && chapters.length < MAX_TAGS; ) {
    const end = at + 9 + chpl[at + 8];
    const startSeconds = field(chpl, at, 8) / NERO_TIMESCALE;
    if (startSeconds < (chapters.at(-1)?.startSeconds ?? 0)) break;
    chapters.push({ startSeconds, title: decodeItunesText(chpl.subarray(at + 9, end)) });
    at = end;
  }
  return chapters;
}

/** The audio track names the chapter track, or in a video some other track does. */
function findChapterTrack(movie: Movie, track: Mp4Track): TrackBoxes | undefined {
  const texts = movie.tracks.filter((boxes) => /^(text|sbtl)$/.test(handlerOf(boxes)));
  const [chap] = [track.boxes, ...movie.tracks].flatMap(({ tref }) => bodyOf(tref, 'chap') ?? []);
  const ids = Array.from({ length: Math.min((chap?.length ?? 0) >> 2, 256) }, (_, i) => field(chap, 4 * i));
  return texts.find(({ tkhd }) => ids.includes(fieldAfterDates(tkhd)));
}

/** The chapters, and the titles that a stream has not come to yet. */
export class ChapterReader {
  chapters: Chapter[] = [];
  readonly #samples: SampleReader;
  /** The samples of the last titles, which are still to be read. */
  #unread: Span[] = [];

  constructor(samples: SampleReader) {
    this.#samples = samples;
  }

  *open({ reader, fileStarts, movie, track }: TrackSetup): Task<void> {
    const listed = readNeroList(movie.userData.flatMap((udta) => bodyOf(udta, 'chpl') ?? [])[0]);
    const boxes = findChapterTrack(movie, track);
    const timescale = fieldAfterDates(boxes?.mdhd);
    this.chapters = listed;
    if (!boxes || timescale === 0) return;
    const { table } = yield* readSampleTable(boxes, () => true, fileStarts[0], reader);
    const spans = table.spans(0, table.count, MAX_TAGS);
    const ticks = firstTicks(durationsOf(boxes.stts), spans.length);
    if (ticks.length === 0) return;
    // ffmpeg writes both forms, and starts the track at 0 even if the first chapter starts later.
    const isListed = listed.length === ticks.length;
    let time = 0;
    this.chapters = ticks.map((duration, i) => {
      const startSeconds = i === 0 && isListed ? listed[0].startSeconds : time / timescale;
      time += duration;
      return {
        startSeconds,
        endSeconds: Math.max(time / timescale, startSeconds),
        title: isListed ? listed[i].title : '',
      };
    });
    this.#unread = spans
      .slice(0, ticks.length)
      .map(({ offset, size }) => ({ offset, size: Math.min(size, MAX_TITLE_BYTES) }));
    if (this.#unread.every((span) => this.#samples.reaches(span)))
      yield* this.readTitles(Number.POSITIVE_INFINITY);
  }

  /** Reads the titles that lie before an offset of the file. */
  *readTitles(offset: number): Task<void> {
    if (!(this.#unread[0]?.offset < offset)) return;
    const later = this.#unread.findIndex((span) => span.offset >= offset);
    const first = this.chapters.length - this.#unread.length;
    const count = later < 0 ? this.#unread.length : later;
    const samples = yield* this.#samples.readAll(this.#unread.slice(0, count));
    this.#unread.splice(0, count);
    for (const [i, sample] of samples.entries()) {
      // The text has its length before it, and boxes for its style after it.
      const title = decodeItunesText(sample.subarray(2, 2 + field(sample, 0, 2)));
      this.chapters[first + i] = { ...this.chapters[first + i], title };
    }
  }
}
