// The items of an APE tag, version 1 or 2, which some taggers and MP3Gain put at the end of an MP3 file.

import { readUint } from '../core/bytes.js';
import type { Metadata, Picture } from '../core/metadata.js';
import { decodeTerminated, decodeText } from '../core/text.js';
import { emptyMetadata } from './metadata.js';
import { sniffImage } from './picture.js';
import { isTagName, MAX_TAGS } from './tags.js';

/** The words in the brackets of "Cover Art (Front)", in the order of ID3's picture types. */
const PICTURE_TYPES =
  'other,icon,other icon,front,back,leaflet,media,lead artist,artist,conductor,band,composer,lyricist,recording location,during recording,during performance,video capture,fish,illustration,band logotype,publisher logotype';

/** The value of a cover is a file name, a zero and the image. */
function readCover(name: string, value: Uint8Array): Picture | undefined {
  const kind = /^cover art \((.*)\)$/i.exec(name)?.[1].toLowerCase();
  if (kind === undefined) return undefined;
  const isNamed = !sniffImage(value);
  const data = value.slice(isNamed ? value.indexOf(0) + 1 : 0);
  return {
    type: Math.max(PICTURE_TYPES.split(',').indexOf(kind), 0),
    mimeType: sniffImage(data)?.mimeType ?? 'application/octet-stream',
    description: isNamed ? decodeTerminated(value) : '',
    data,
  };
}

/** Gives what can be read, under the names that the tag has. Binary items other than covers are passed over. */
export function readApeItems(bytes: Uint8Array, count: number): Metadata {
  const metadata = emptyMetadata();
  for (let item = 0, at = 0; item < Math.min(count, MAX_TAGS); item++) {
    const nameEnd = bytes.indexOf(0, at + 8);
    const end = nameEnd + 1 + readUint(bytes, at, 4, true);
    if (nameEnd < 0 || end > bytes.length) break;
    const name = decodeText(bytes.subarray(at + 8, nameEnd));
    const value = bytes.subarray(nameEnd + 1, end);
    const isBinary = (bytes[at + 4] & 6) === 2;
    at = end;
    const cover = isBinary && readCover(name, value);
    if (cover) metadata.pictures.push(cover);
    if (isBinary || !isTagName(name)) continue;
    for (const text of decodeText(value).split('\0', 256))
      if (text && metadata.tags.length < MAX_TAGS) metadata.tags.push([name, text]);
  }
  return metadata;
}
