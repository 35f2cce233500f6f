// Damage that is likely to get past a parser's first checks.

import { edit, pagesOf } from '../support/ogg.js';
import { range } from '../support/signals.js';

const EDGES = [
  0n,
  1n,
  2n,
  7n,
  0x7fn,
  0x80n,
  0xffn,
  0x100n,
  0x7fffn,
  0xffffn,
  0xffffffn,
  2n ** 31n - 1n,
  2n ** 31n,
  2n ** 32n,
  2n ** 53n,
  2n ** 63n - 1n,
  2n ** 63n,
  -1n,
  -2n,
];

/** From 0 up to `limit`, with each order of magnitude as likely as the next. */
export const skewed = (random, limit) => Math.floor((limit + 1) ** random()) - 1;

/** Headers are at the start, and some indexes at the end. */
function placeIn(random, { length }) {
  const near = skewed(random, length);
  return Math.max(
    random.pick([near, near, random.int(0, length - 1), random.int(0, length - 1), length - 1 - near]),
    0,
  );
}

const IN_PLACE = [
  (random, bytes, at) => bytes.set([bytes[at] ^ (1 << random.int(0, 7))], at),
  (random, bytes, at) => bytes.set([random.int(0, 255)], at),
  (random, bytes, at) => bytes.set([bytes[at] + random.int(-4, 4)], at),
  (random, bytes, at) =>
    bytes.subarray(at, at + 1 + skewed(random, 400)).fill(random.pick([0, 0xff, bytes[at]])),
  (random, bytes, at) => bytes.set(random.bytes(skewed(random, Math.min(bytes.length - at, 2000))), at),
  (random, bytes, at) => {
    const from = placeIn(random, bytes);
    bytes.copyWithin(at, from, from + skewed(random, 500));
  },
  (random, bytes, at) => {
    const number = Buffer.from(
      BigUint64Array.of(random.pick(EDGES)).buffer,
      0,
      random.pick([1, 2, 3, 4, 4, 8]),
    );
    (random() < 0.5 ? number : number.reverse()).copy(bytes, at);
  },
];

const RESIZING = [
  (_, bytes, at) => [bytes.subarray(0, at)],
  (random, bytes, at) => [bytes.subarray(0, at), bytes.subarray(at + skewed(random, 3000))],
  (random, bytes, at) => [bytes.subarray(0, at), random.bytes(skewed(random, 1500)), bytes.subarray(at)],
  (random, bytes, at) => {
    const piece = bytes.subarray(at, at + 1 + skewed(random, 200));
    return [bytes.subarray(0, at), ...range(1 + skewed(random, 300), () => piece), bytes.subarray(at)];
  },
];

export function scribble(random, bytes) {
  if (bytes.length > 0) random.pick(IN_PLACE)(random, bytes, placeIn(random, bytes));
}

/** Returns a copy. */
export function mutate(random, original) {
  let bytes = Buffer.from(original);
  for (let left = 1 + skewed(random, 8); left > 0; left--) {
    if (random() < 0.8) scribble(random, bytes);
    else bytes = Buffer.concat(random.pick(RESIZING)(random, bytes, placeIn(random, bytes)));
  }
  return bytes;
}

/** Damages some items, and drops, repeats or swaps others. */
export function mutateList(random, originals, damage = mutate) {
  const items = [...originals];
  for (let left = 1 + skewed(random, Math.min(items.length, 20)); left > 0 && items.length > 0; left--) {
    const [at, other, kind] = [placeIn(random, items), placeIn(random, items), random.int(0, 9)];
    if (kind === 0) items.splice(at, 1);
    else if (kind === 1) items.splice(at, 0, items[other]);
    else if (kind === 2) [items[at], items[other]] = [items[other], items[at]];
    else items[at] = damage(random, items[at]);
  }
  return items;
}

/** The checksums are mended, so that the damage reaches the codec. */
export function mutateOgg(random, file) {
  if (random() < 0.15) return mutate(random, file);
  const damage = (_, page) => {
    const body = 27 + page[26];
    const [start, end] = random.pick([[5, 22], [6, 14], [26, body], [body], [body], [body]]);
    const changed = edit(page, (copy) => scribble(random, copy.subarray(start, end)));
    if (start !== 26) return changed;
    const length = changed.subarray(27, 27 + changed[26]).reduce((sum, size) => sum + size, 27 + changed[26]);
    return edit(Buffer.concat([changed], length), () => {});
  };
  return Buffer.concat(mutateList(random, pagesOf(file), damage));
}

function flacCrc(bytes, bits, polynomial) {
  let value = 0;
  for (const byte of bytes) {
    value ^= byte << (bits - 8);
    for (let bit = 0; bit < 8; bit++)
      value = ((value << 1) ^ (value >> (bits - 1) ? polynomial : 0)) & (2 ** bits - 1);
  }
  return value;
}

/** Damages one frame, and mends both its checksums. */
export function mutateFlac(random, file) {
  const sync = Buffer.of(0xff, 0xf8);
  const bytes = Buffer.from(file);
  const start = bytes.indexOf(sync, placeIn(random, bytes));
  const end = bytes.indexOf(sync, start + 8);
  if (start < 0 || end < 0 || random() < 0.4) return mutate(random, file);
  const frame = bytes.subarray(start, end);
  for (let left = random.int(1, 3); left > 0; left--) scribble(random, frame.subarray(2));
  const [size, rate] = [frame[2] >> 4, frame[2] & 15];
  const header =
    4 +
    Math.max(Math.clz32(~frame[4] << 24), 1) +
    ({ 6: 1, 7: 2 }[size] ?? 0) +
    ({ 12: 1, 13: 2, 14: 2 }[rate] ?? 0);
  frame[header] = flacCrc(frame.subarray(0, header), 8, 7);
  frame.writeUInt16BE(flacCrc(frame.subarray(0, -2), 16, 0x8005), frame.length - 2);
  return bytes;
}
