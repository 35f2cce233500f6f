// Puts tags, pictures and Nero's chapters into the udta box of a movie.

import { type Bytes, concat, type Field } from '../../core/bytes.js';
import type { Chapter, Metadata } from '../../core/metadata.js';
import { encodeText } from '../../core/text.js';
import { groupTags } from '../../metadata/grouped-tags.js';
import { gaplessItem, type ItunesValues, toItunesItems } from '../../metadata/itunes-writer.js';
import { checkTagSize } from '../../metadata/tags.js';
import { box, fullBox, zeros } from './box-writer.js';
import { neroChapters } from './chapter-writer.js';
import { handlerBox } from './movie-writer.js';

/** This is more than the boxes around the items and the gapless item take. */
const FRAMING_BYTES = 1024;

function itemBox({ type, name, values }: ItunesValues): Bytes {
  const naming =
    name === undefined
      ? []
      : [fullBox('mean', 0, 0, 'com.apple.iTunes'), fullBox('name', 0, 0, encodeText(name))];
  const data = values.map(({ dataType, value }) => fullBox('data', 0, dataType, zeros(4), value));
  return box(type, ...naming, concat(data));
}

export class UserData {
  readonly chapters: readonly Chapter[];
  readonly #items: Bytes;
  readonly #chapterList: Field;

  /** Throws if there is more than a reader takes. */
  constructor(metadata: Metadata) {
    const { values, chapters } = groupTags(metadata);
    this.chapters = chapters;
    this.#items = concat(toItunesItems(values, metadata.pictures).map(itemBox));
    this.#chapterList = chapters.length > 0 ? neroChapters(chapters) : '';
    const count = Math.max(metadata.tags.length + metadata.pictures.length, chapters.length);
    checkTagSize(this.#items.length + this.#chapterList.length, count, FRAMING_BYTES);
  }

  /** Returns the box, or nothing if it would be empty. `gapless` counts samples. */
  write(gapless?: { delay: number; padding: number; length: number }): Field {
    const hasItems = gapless || this.#items.length > 0;
    if (!hasItems && this.chapters.length === 0) return '';
    const list = box('ilst', gapless ? itemBox(gaplessItem(gapless)) : '', this.#items);
    return box(
      'udta',
      hasItems ? fullBox('meta', 0, 0, handlerBox('mdir', '', 'appl'), list) : '',
      this.#chapterList,
    );
  }
}
