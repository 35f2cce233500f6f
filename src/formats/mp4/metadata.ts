// Finds the tags of an MP4 file in its boxes. What their names and values mean is in src/metadata/itunes.ts.

import { hasText } from '../../core/bytes.js';
import type { Metadata } from '../../core/metadata.js';
import { decodeText } from '../../core/text.js';
import { toCommonTags } from '../../metadata/common-tags.js';
import { readId3 } from '../../metadata/id3.js';
import { type ItunesItem, readItunesItems, readUserData } from '../../metadata/itunes.js';
import { emptyMetadata, mergeMetadata } from '../../metadata/metadata.js';
import { MAX_TAGS } from '../../metadata/tags.js';
import { bodiesOf, bodyOf, boxesIn, FULL_BOX_BYTES, field } from './boxes.js';
import type { Movie } from './movie.js';

/** The meta box is a full box in MP4, and a plain one in QuickTime. */
function contentsOf(meta: Uint8Array): Uint8Array {
  return field(meta, 0) === 0 || hasText(meta, 8, 'hdlr') ? meta.subarray(FULL_BOX_BYTES) : meta;
}

/** An item's type is its name, or the number of its name in the keys box. A free-form item has a name box. */
function itemsOf(meta: Uint8Array): ItunesItem[] {
  const keys = boxesIn(bodyOf(meta, 'keys')?.subarray(FULL_BOX_BYTES + 4));
  const items: ItunesItem[] = [];
  for (const { type, body } of boxesIn(bodyOf(meta, 'ilst'))) {
    const number = [...type].reduce((sum, letter) => 256 * sum + letter.charCodeAt(0), 0);
    const name = keys[number - 1]?.body ?? bodyOf(body, 'name')?.subarray(FULL_BOX_BYTES);
    for (const data of bodiesOf(body, 'data')) {
      if (items.length === MAX_TAGS) return items;
      items.push({
        type,
        name: name && decodeText(name),
        dataType: field(data, 1, 3),
        value: data.subarray(8),
      });
    }
  }
  return items;
}

/** Where a file has a tag in several forms, that of iTunes counts. `gapless` is the iTunSMPB tag, which is left out. */
export function readMetadata({ userData, meta }: Movie): { metadata: Metadata; gapless: string | undefined } {
  const metadata = emptyMetadata();
  const userBoxes = userData.slice(0, 4).flatMap(boxesIn);
  mergeMetadata(metadata, { tags: readUserData(userBoxes), pictures: [] });
  const inUserData = userBoxes.flatMap(({ type, body }) => (type === 'meta' ? [body] : []));
  for (const contents of [...meta.slice(0, 4), ...inUserData.slice(0, 4)].map(contentsOf)) {
    // The ID32 box has a language before its tag.
    const id3 = bodyOf(contents, 'ID32');
    if (id3) mergeMetadata(metadata, readId3(id3.subarray(FULL_BOX_BYTES + 2)));
    mergeMetadata(metadata, readItunesItems(itemsOf(contents)));
  }
  const { tags } = toCommonTags(metadata);
  const gapless = tags.find(([name]) => name === 'ITUNSMPB')?.[1];
  return { metadata: { ...metadata, tags: tags.filter(([name]) => name !== 'ITUNSMPB') }, gapless };
}
