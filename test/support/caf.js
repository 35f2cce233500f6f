// Writes CAF files chunk by chunk, in any order.

import { bigEndian } from './msb-writer.js';

export const chunk = (name, body, size = body.length) => bigEndian(name, [8, size], body);

function double(value) {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value);
  return bytes;
}

export function desc(id, { sampleRate, channels, flags = 0, packetBytes = 0, frameSize = 0, bits = 0 }) {
  const counts = [flags, packetBytes, frameSize, channels, bits].map((count) => [4, count]);
  return chunk('desc', bigEndian(double(sampleRate), id, ...counts));
}

/** `size` may be -1. */
export const data = (parts, size) => chunk('data', bigEndian([4, 0], ...parts), size);

/** Seven bits in each byte, with the top bit set in all but the last. */
function varying(number) {
  const bytes = [number % 128];
  for (let rest = Math.floor(number / 128); rest > 0; rest = Math.floor(rest / 128))
    bytes.unshift(128 + (rest % 128));
  return Uint8Array.from(bytes);
}

/** Each entry is a packet's size, or its size and its duration. */
export function pakt(entries, { valid, priming = 0, remainder = 0, count = entries.length }) {
  return chunk(
    'pakt',
    bigEndian([8, count], [8, valid], [4, priming], [4, remainder], ...entries.flat().map(varying)),
  );
}

export const info = (tags) =>
  chunk(
    'info',
    bigEndian([4, Object.keys(tags).length], Buffer.from(`${Object.entries(tags).flat().join('\0')}\0`)),
  );

/** Returns a `mark` chunk, and a `strg` chunk with the markers' names. */
export function markers(list) {
  const names = list.map(({ name = '' }) => Buffer.from(`${name}\0`));
  const offsets = names.flatMap((_, i) => [
    [4, i + 1],
    [8, Buffer.concat(names.slice(0, i)).length],
  ]);
  const entries = list.flatMap(({ type = '\0\0\0\0', frame }, i) => [
    type,
    double(frame),
    [4, i + 1],
    [8, 0],
    [4, 0],
  ]);
  return [
    chunk('mark', bigEndian([4, 0], [4, list.length], ...entries)),
    chunk('strg', bigEndian([4, list.length], ...offsets, ...names)),
  ];
}

/** The cookie of AAC is an ES_Descriptor, with the sizes of four bytes that Apple writes. */
export function aacCookie(audioSpecificConfig) {
  const descriptor = (tag, ...fields) => {
    const body = bigEndian(...fields);
    return bigEndian([1, tag], [3, 0x808080], [1, body.length], body);
  };
  const decoder = descriptor(4, [2, 0x4014], new Uint8Array(11), descriptor(5, audioSpecificConfig));
  return chunk('kuki', descriptor(3, [3, 0], decoder, descriptor(6, [1, 2])));
}

export const caf = (...chunks) => bigEndian('caff', [2, 1], [2, 0], ...chunks);
