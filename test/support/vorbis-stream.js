// Vorbis streams that no encoder would write: any valid setup, and packets of random bits.

import { OggStreamWriter } from 'timbrel/ogg';
import { join, range } from './signals.js';

const bitsOf = (value) => 32 - Math.clz32(value);

/** Fields are [value, bits], in arrays of any depth. */
export function packBits(...fields) {
  const numbers = fields.flat(Number.POSITIVE_INFINITY);
  const bytes = [];
  for (let i = 0, at = 0; i < numbers.length; i += 2) {
    for (let bit = 0; bit < numbers[i + 1]; bit++, at++)
      bytes[at >> 3] |= (Math.floor(numbers[i] / 2 ** bit) & 1) << (at & 7);
  }
  return Uint8Array.from(bytes);
}

export const header = (type, ...fields) =>
  packBits(
    [type, ...Buffer.from('vorbis')].map((byte) => [byte, 8]),
    fields,
  );

export function identification({ channels = 1, sampleRate = 8000, short = 64, long = 64, version = 0 } = {}) {
  return header(
    1,
    [version, 32],
    [channels, 8],
    [sampleRate, 32],
    [0, 96],
    [Math.log2(short), 4],
    [Math.log2(long), 4],
    [1, 1],
  );
}

export const NO_COMMENTS = header(3, [0, 64], [1, 1]);

/** Those of a full tree. Splitting the last leaf makes codes of up to 32 bits. */
function codeLengths(random, count) {
  const lengths = [1, 1];
  const deep = random() < 0.3;
  while (lengths.length < count) {
    const at = deep && lengths.at(-1) < 32 ? lengths.length - 1 : random.int(0, lengths.length - 1);
    if (lengths[at] < 32) lengths.push(++lengths[at]);
  }
  return lengths;
}

function lengthFields(random, entries) {
  const form = random.pick(['ordered', 'full', 'sparse']);
  const lengths = codeLengths(random, form === 'sparse' ? random.int(2, entries) : entries);
  if (form === 'full') return [[0, 2], lengths.map((length) => [length - 1, 5])];
  if (form === 'sparse') {
    while (lengths.length < entries) lengths.splice(random.int(0, lengths.length), 0, 0);
    return [[2, 2], lengths.map((length) => (length ? [2 * length - 1, 6] : [0, 1]))];
  }
  const [least, most] = [Math.min(...lengths), Math.max(...lengths)];
  const runs = range(most - least + 1, (i) => [
    lengths.filter((length) => length === least + i).length,
    bitsOf(lengths.filter((length) => length >= least + i).length),
  ]);
  return [[1, 1], [least - 1, 5], runs];
}

function book(random, dimensions, entries, kind = 0) {
  const start = [[0x564342, 24], [dimensions, 16], [entries, 24], lengthFields(random, entries), [kind, 4]];
  const float = (value) => [
    [Math.abs(value), 21],
    [788 - 3, 10],
    [Number(value < 0), 1],
  ];
  const count = kind === 1 ? Math.floor(entries ** (1 / dimensions) + 1e-9) : entries * dimensions;
  const values = [
    float(-40),
    float(random.int(1, 9)),
    [3, 4],
    [random.int(0, 1), 1],
    range(count, () => [random.int(0, 15), 4]),
  ];
  return kind === 0 ? start : [start, values];
}

const DIMENSIONS = [1, 2, 3, 4, 6, 8];
const CLASSES = 3;
/** Book 0 has the classes of residues, books 1 and 2 are for floors, and the others have vectors. */
const FIRST_VECTORS = 3;

function floor(random, bits) {
  const classes = range(3, () => ({ posts: random.int(1, 4), choice: random.int(0, 2) }));
  const partitions = [2, ...range(random.int(0, 3), () => random.int(0, 2))];
  const places = new Set();
  while (places.size < partitions.reduce((sum, kind) => sum + classes[kind].posts, 0))
    places.add(random.int(1, 2 ** bits - 1));
  return [
    [[1, 16], [partitions.length, 5], partitions.map((kind) => [kind, 4])],
    classes.map(({ posts, choice }) => [
      [[posts - 1, 3], [choice, 2], choice ? [1, 8] : []],
      range(2 ** choice, () => [random.pick([0, 2, 3]), 8]),
    ]),
    [[random.pick([0, 1, 3]), 2], [bits, 4], [...places].map((place) => [place, bits])],
  ];
}

function residue(random, kind, lines) {
  const cascades = range(CLASSES, () => random.int(0, 255) & random.int(0, 255));
  const passes = cascades.flatMap((cascade) => cascade.toString(2).match(/1/g) ?? []);
  return [
    [
      [kind, 16],
      [random.pick([0, 12]), 24],
      [random.int(lines, 4 * lines), 24],
      [23, 24],
      [CLASSES - 1, 6],
      [0, 8],
    ],
    cascades.map((cascade) => [
      [cascade & 7, 3],
      [1, 1],
      [cascade >> 3, 5],
    ]),
    passes.map(() => [FIRST_VECTORS + random.int(0, DIMENSIONS.length - 1), 8]),
  ];
}

function mapping(random, channels) {
  const pairs = range(random.int(0, channels - 1), () => [
    random.int(0, channels - 1),
    random.int(1, channels - 1),
  ]);
  const steps = pairs.map(([first, ahead]) =>
    [first, (first + ahead) % channels].map((channel) => [channel, bitsOf(channels - 1)]),
  );
  return [
    [[0, 16], [1, 1], [1, 4], steps.length > 0 ? [[1, 1], [steps.length - 1, 8], steps] : [0, 1], [0, 2]],
    range(channels, () => [random.int(0, 1), 4]),
    range(2, () => [
      [0, 8],
      [random.int(0, 1), 8],
      [random.int(0, 2), 8],
    ]),
  ];
}

/**
 * Returns the three headers. Modes 0 and 2 have short blocks, and 1 and 3 long ones. With `cut` there is no
 * residue 0, of which libvorbis drops a partition that is cut off, unlike the specification.
 */
export function randomHeaders(random, format) {
  const { channels, short, long, cut = false } = format;
  const books = [
    book(random, 2, CLASSES ** 2),
    book(random, 1, 16),
    book(random, 1, 40),
    ...DIMENSIONS.map((dimensions) => book(random, dimensions, random.int(2, 300), random.int(1, 2))),
  ];
  const list = (items) => [[items.length - 1, 6], items];
  const setup = header(
    5,
    [[books.length - 1, 8], books, list([[0, 16]])],
    list([floor(random, Math.log2(short) - 1), floor(random, Math.log2(long) - 1)]),
    list(range(3, (kind) => residue(random, kind || Number(cut), long / 2))),
    list(range(2, () => mapping(random, channels))),
    list(
      range(4, (mode) => [
        [mode & 1, 1],
        [0, 32],
        [mode >> 1, 8],
      ]),
    ),
    [1, 1],
  );
  return [identification(format), NO_COMMENTS, setup];
}

/** With `cut`, many end before their residue does. */
export function randomPackets(random, { channels, long, cut }, count) {
  return range(count, () => {
    const packet = random.bytes(
      cut ? random.int(1, random.pick([40, channels * long])) : 12 * channels * long,
    );
    packet[0] &= ~1;
    return packet;
  });
}

/** The Ogg file of packets from `randomPackets`. */
export function oggOf(headers, packets, { short, long }) {
  const writer = new OggStreamWriter({ serial: 1 });
  const pages = [...headers.flatMap((packet) => writer.write(packet, 0)), ...writer.flush()];
  const quarter = (packet) => (packet[0] & 2 ? long : short) / 4;
  let granule = 0;
  for (const [i, packet] of packets.entries()) {
    if (i > 0) granule += quarter(packets[i - 1]) + quarter(packet);
    pages.push(...writer.write(packet, granule, { last: i === packets.length - 1 }));
  }
  return join(pages);
}
