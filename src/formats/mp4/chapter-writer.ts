// Writes chapters in both of the forms that chapters.ts reads: QuickTime's text track, which Apple's players show, and
// Nero's list.

import { type Bytes, concat, packBigEndian } from '../../core/bytes.js';
import type { Chapter } from '../../core/metadata.js';
import { encodeText } from '../../core/text.js';
import { box, fullBox, MAX_UINT32, u16, u32, zeros } from './box-writer.js';
import { MAX_TITLE_BYTES, NERO_TIMESCALE } from './chapters.js';
import { CHAPTER_TRACK, handlerBox, identityMatrix, type TimeWidth, trackBox } from './movie-writer.js';
import { SampleTableWriter } from './sample-table-writer.js';

const TEXT_TIMESCALE = 1000;
/** QuickTime's number for UTF-8. */
const UTF_8 = 0x100;
const MAX_UINT8 = 255;

/** Returns a title as UTF-8 after its size. One that is too long is cut between two characters. */
function sizedTitle(title: string, sizeBytes: number, maxBytes: number): Bytes {
  const text = encodeText(title);
  let end = Math.min(text.length, maxBytes);
  while (text[end] >> 6 === 2) end--;
  return packBigEndian([sizeBytes, end], text.subarray(0, end));
}

/** The count has only one byte. Readers that go by it find the first 255 chapters, and the others all. */
export function neroChapters(chapters: readonly Chapter[]): Bytes {
  const entries = chapters.map(({ startSeconds, title }) =>
    packBigEndian([8, Math.round(NERO_TIMESCALE * startSeconds)], sizedTitle(title, 1, MAX_UINT8)),
  );
  return fullBox('chpl', 1, 0, zeros(4), [1, Math.min(chapters.length, MAX_UINT8)], concat(entries));
}

export class ChapterTrack {
  /** The samples of the track, which belong into the mdat box. */
  readonly data: Bytes;
  readonly #chapters: readonly Chapter[];
  readonly #sizes: readonly number[];

  /** There has to be a chapter. */
  constructor(chapters: readonly Chapter[]) {
    const encoding = box('encd', u32(UTF_8));
    const samples = chapters.map(({ title }) =>
      concat([sizedTitle(title, 2, MAX_TITLE_BYTES - 2), encoding]),
    );
    [this.data, this.#chapters, this.#sizes] = [
      concat(samples),
      chapters,
      samples.map(({ length }) => length),
    ];
  }

  /** A track has no gaps, so its first chapter starts at 0, and each lasts until the next. */
  write(offset: number, length: number, sampleRate: number, width: TimeWidth): Bytes {
    const table = new SampleTableWriter();
    const seconds = length / sampleRate;
    for (const [i, { endSeconds = seconds }] of this.#chapters.entries()) {
      const end = this.#chapters[i + 1]?.startSeconds ?? Math.min(endSeconds, seconds);
      table.add(
        this.#sizes[i],
        Math.min(Math.max(Math.round(TEXT_TIMESCALE * end) - table.ticks, 1), MAX_UINT32),
      );
    }
    // The graphics mode is a dithered copy, with grey as its colour.
    const graphics = fullBox('gmin', 0, 0, u16(0x40), u16(0x8000), u16(0x8000), u16(0x8000), zeros(4));
    const [dataReference, displayFlags, centered] = [u16(1), u32(1), u32(1)];
    return trackBox({
      id: CHAPTER_TRACK,
      width,
      duration: Math.min(Math.round((table.ticks * sampleRate) / TEXT_TIMESCALE), length),
      relations: [],
      timescale: TEXT_TIMESCALE,
      mediaDuration: table.ticks,
      handler: handlerBox('text', 'Chapters'),
      mediaHeader: box('gmhd', graphics, box('text', identityMatrix())),
      // The text is never drawn, so it has no colours, no place and no font.
      sampleEntry: box('text', zeros(6), dataReference, displayFlags, centered, zeros(36)),
      tables: [table.write(offset)],
    });
  }
}
