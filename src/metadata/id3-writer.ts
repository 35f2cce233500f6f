import { type Bytes, concat, pack } from '../core/bytes.js';
import type { TagList } from '../core/metadata.js';
import { encodeText } from '../core/text.js';
import { TEXT_FRAMES } from './id3.js';
import { toTags } from './tags.js';

const UTF_8 = '\x03';

export function safeSize(size: number): Bytes {
  return Uint8Array.of(21, 14, 7, 0).map((shift) => (size >> shift) & 127);
}

/** An ID3v2.4 tag. Names that have no frame of their own go into TXXX frames. */
export function writeId3(tags: TagList): Bytes {
  const frames = Object.entries(toTags(tags)).map(([name, values]) => {
    const id = TEXT_FRAMES[name]?.slice(0, 4);
    const body = pack(UTF_8, encodeText([id ? [] : name, values].flat().join('\0')));
    return pack(id ?? 'TXXX', safeSize(body.length), [2, 0], body);
  });
  const body = concat(frames);
  return pack('ID3\x04\0\0', safeSize(body.length), body);
}
