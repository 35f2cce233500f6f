// Kate, the text codec of Ogg, as far as plain lyrics need it.

import { type Bytes, type Field, pack } from '../../core/bytes.js';
import { encodeText } from '../../core/text.js';
import { writeComments } from '../../metadata/comments.js';
import type { Cue } from '../../metadata/lyrics.js';
import type { SideStream } from './link-writer.js';

const HEADERS = 9;
const GRANULE_SHIFT = 32;
export const MAX_LANGUAGE_LENGTH = 15;
/** After the text: no number, no motions and no overrides, in this version or any of its three extensions. */
const PLAIN = '\x08\x04\x01\x00';

function header(index: number, ...contents: Field[]): Bytes {
  return pack([1, 0x80 + index], 'kate\0\0\0\0', ...contents);
}

/** `cues` are in the order of their starts, and `language` is ASCII. */
export function kateStream(serial: number, cues: readonly Cue[], language: string): SideStream {
  const name = (text: string) => text.padEnd(MAX_LANGUAGE_LENGTH + 1, '\0');
  const headers = [
    // Version 0.7, in UTF-8 from left to right, with no canvas, counting milliseconds.
    header(
      0,
      [1, 0],
      [1, 7],
      [4, HEADERS],
      [1, GRANULE_SHIFT],
      [8, 0],
      [4, 1000],
      [4, 1],
      name(language),
      name('LRC'),
    ),
    header(1, writeComments({ vendor: 'Timbrel', comments: [] })),
    // The lists of regions, styles, curves, motions, palettes, bitmaps and fonts are empty.
    ...[2, 3, 4, 5, 6, 7, 8].map((index) => header(index, [index === 8 ? 2 : 1, 0])),
  ];
  let [oldest, end] = [0, 0];
  // A granule has the start of the oldest text that still shows, to which a seek goes back, and the time since.
  const packets = cues.map(({ startMs, endMs, text }, i) => {
    while (oldest < i && cues[oldest].endMs <= startMs) oldest++;
    end = Math.max(end, endMs);
    const back = startMs - cues[oldest].startMs;
    const bytes = encodeText(text);
    return {
      data: pack('\0', [8, startMs], [8, endMs - startMs], [8, back], [4, bytes.length], bytes, PLAIN),
      granule: (BigInt(startMs - back) << BigInt(GRANULE_SHIFT)) + BigInt(back),
      seconds: startMs / 1000,
    };
  });
  return {
    track: {
      serial,
      headerPackets: HEADERS,
      granuleRate: [1000, 1],
      granuleShift: GRANULE_SHIFT,
      fields: { 'Content-Type': 'application/x-kate' },
    },
    headers,
    packets: [
      ...packets,
      { data: pack('\x7f'), granule: BigInt(end) << BigInt(GRANULE_SHIFT), seconds: end / 1000 },
    ],
  };
}
