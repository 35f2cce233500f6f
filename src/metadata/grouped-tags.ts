// Prepares metadata for the formats that have fields of their own for tags and chapters: ID3 and MP4.

import type { Chapter, Metadata } from '../core/metadata.js';
import { cutChapters } from './chapter-editing.js';
import { commonTagName } from './names.js';

export interface GroupedTags {
  /** The values of each tag, under its common name. */
  readonly values: Map<string, string[]>;
  /** The chapters in order. The last one may have no end. */
  readonly chapters: readonly Chapter[];
}

/** Comments that spell chapters are left out of the tags, and so is the gapless comment of another encoding. */
export function groupTags(metadata: Metadata): GroupedTags {
  const copy = { ...metadata };
  cutChapters(copy, 0, Number.POSITIVE_INFINITY);
  const values = new Map<string, string[]>();
  for (const [given, value] of copy.tags) {
    const name = commonTagName(given);
    if (name !== 'ITUNSMPB' && !values.get(name)?.push(value)) values.set(name, [value]);
  }
  return { values, chapters: copy.chapters ?? [] };
}
