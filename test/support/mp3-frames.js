// Reads back what an encoder's frames say about their sizes.

import { readMpegHeader } from '../../dist/src/codecs/mp3/head.js';

/** The header of a layer III frame, with `back`, its main_data_begin, and the `bits` and the window `type` of each block. */
export function sideInfoOf(frame) {
  const header = readMpegHeader(frame);
  const { channels, version } = header;
  const text = Array.from(frame.subarray(4, 36), (byte) => byte.toString(2).padStart(8, '0')).join('');
  const field = (at, bits) => Number.parseInt(text.slice(at, at + bits), 2);
  const [first, blockBits, switchAt] = version === 1 ? [16 + 2 * channels, 59, 33] : [8 + channels, 63, 38];
  const blocks = Array.from({ length: (header.samples / 576) * channels }, (_, i) => {
    const at = first + i * blockBits;
    return { bits: field(at, 12), type: field(at + switchAt, 1) * field(at + switchAt + 1, 2) };
  });
  return { ...header, back: field(0, version === 1 ? 9 : 8), isMidSide: frame[3] >> 4 === 6, blocks };
}

/** What may follow each block type, so that the windows overlap as they must. */
const NEXT_TYPES = [[0, 1], [2], [2, 3], [0, 1]];

/** Returns the first rule of the standard that a stream breaks, if there is one. */
export function faultOf(frames) {
  let [free, lastType] = [0, 0];
  for (const [i, frame] of frames.entries()) {
    const { bytes, sideInfoBytes, channels, back, blocks } = sideInfoOf(frame);
    if (bytes !== frame.length) return `Frame ${i} has ${frame.length} bytes, but states ${bytes}.`;
    if (back > free) return `The data of frame ${i} overlaps that of the frame before.`;
    if (back > 0 && back + bytes > 960) return `Frame ${i} and its reservoir overflow the decoder's buffer.`;
    free =
      back + bytes - 4 - sideInfoBytes - Math.ceil(blocks.reduce((total, { bits }) => total + bits, 0) / 8);
    if (free < 0) return `The data of frame ${i} goes beyond its end.`;
    for (let at = 0; at < blocks.length; at += channels) {
      if (blocks[at].bits + (channels === 2 ? blocks[at + 1].bits : 0) > 7680)
        return `Frame ${i} has too large a granule.`;
      if (!NEXT_TYPES[lastType].includes(blocks[at].type))
        return `The windows of frame ${i} do not fit together.`;
      lastType = blocks[at].type;
    }
  }
  return undefined;
}
