// Writes valid streams of MPEG audio with random contents, which reach what no encoder at hand does. Each frame comes
// with the fields that it was made of, for test/plain/mp3.js.

import { bandsOf, PAIR_TABLES, QUAD_CODES, RATES } from './mp3-tables.js';
import { MsbWriter } from './msb-writer.js';
import { range, sum } from './signals.js';

const KILOBITS = {
  1: [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  2: [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  3: [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
};
const LOW_RATE_KILOBITS = {
  1: [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  2: [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};
export const kilobitsOf = (layer, sampleRate) =>
  sampleRate < 32000 ? LOW_RATE_KILOBITS[Math.min(layer, 2)] : KILOBITS[layer];

function frameBytes({ layer, sampleRate, kilobits }) {
  if (layer === 1) return 4 * Math.floor((12000 * kilobits) / sampleRate);
  return Math.floor(((layer === 3 && sampleRate < 32000 ? 72000 : 144000) * kilobits) / sampleRate);
}

/** `body` are the bits after the header, of which the checksum covers so many. A bitrate without an index is free. */
function seal(format, extension, body, covered) {
  const { layer, sampleRate, channels, kilobits, crc } = format;
  const rate = RATES.indexOf(sampleRate);
  const writer = new MsbWriter();
  writer.put(0x7ff, 11);
  writer.put([3, 2, 0][Math.floor(rate / 3)], 2);
  writer.put(4 - layer, 2);
  writer.put(crc ? 0 : 1, 1);
  writer.put(kilobitsOf(layer, sampleRate).indexOf(kilobits) + 1, 4);
  writer.put((rate % 3) << 2, 4);
  writer.put(channels === 1 ? 3 : extension === undefined ? 0 : 1, 2);
  writer.put((extension ?? 0) << 4, 6);
  const step = (state, bit) => ((state << 1) ^ ((state >> 15) ^ bit ? 0x8005 : 0)) & 0xffff;
  if (crc) writer.put([...writer.bits.slice(16), ...body.slice(0, covered)].reduce(step, 0xffff), 16);
  writer.bits = writer.bits.concat(body);
  const data = new Uint8Array(frameBytes(format));
  data.set(writer.bytes);
  return data;
}

const powersLess1 = (from, to) => range(to - from + 1, (i) => 2 ** (from + i) - 1);

/** For each subband, the levels that its allocations from 1 on stand for. */
function quantizersOf({ layer, sampleRate, channels, kilobits }) {
  if (layer === 1) return range(32, () => powersLess1(2, 15));
  const sparse = [3, 5, 9, ...powersLess1(4, 15)];
  const dense = [3, 5, 7, 9, ...powersLess1(4, 14)];
  if (sampleRate < 32000) return range(30, (i) => (i < 4 ? dense : sparse.slice(0, i < 11 ? 7 : 3)));
  const each = kilobitsOf(layer, sampleRate).includes(kilobits) ? kilobits / channels : 192;
  if (each < 56) return range(sampleRate === 32000 ? 12 : 8, (i) => sparse.slice(0, i < 2 ? 15 : 7));
  return range(each >= 96 && sampleRate !== 48000 ? 30 : 27, (i) =>
    i < 3 ? powersLess1(2, 16) : [...dense.slice(0, i < 11 ? 14 : i < 23 ? 6 : 2), 65535],
  );
}

/** The sizes of the fields in which a subband's samples of one round are coded. */
function fieldsOf(layer, levels) {
  const grouped = layer === 2 && { 3: 5, 5: 7, 9: 10 }[levels];
  return grouped ? [grouped] : range(layer === 1 ? 1 : 3, () => Math.log2(levels + 1));
}

/**
 * A frame of layer I or II. Its `subbands` are in the order of the stream, and one with `shares` has no codes of
 * its own.
 */
function subbandFrame(random, format) {
  const { layer, channels, crc } = format;
  const extension = channels === 2 ? random.pick([undefined, 0, 1, 2, 3]) : undefined;
  const bound = extension === undefined ? 32 : 4 + 4 * extension;
  const subbands = quantizersOf(format).flatMap((choices, subband) =>
    range(channels, (channel) => ({ subband, channel, choices, shares: channel === 1 && subband >= bound })),
  );
  const coded = subbands.filter(({ shares }) => !shares);
  const widthOf = ({ choices }) => Math.ceil(Math.log2(choices.length + 1));
  let room = 8 * (frameBytes(format) - (crc ? 6 : 4)) - sum(coded.length, (i) => widthOf(coded[i]));
  for (const each of range(coded.length, () => random.pick(coded))) {
    const levels = random.pick(each.choices);
    const bits = 40 + 12 * fieldsOf(layer, levels).reduce((a, b) => a + b);
    if (each.levels || bits > room) continue;
    room -= bits;
    each.levels = levels;
    each.codes = range(layer === 1 ? 12 : 36, () => random.int(0, levels - 1));
  }
  for (const [i, each] of subbands.entries())
    if (each.shares) Object.assign(each, { levels: subbands[i - 1].levels, codes: subbands[i - 1].codes });

  const writer = new MsbWriter();
  const active = subbands.filter(({ levels }) => levels);
  for (const each of coded) writer.put(each.choices.indexOf(each.levels) + 1, widthOf(each));
  const selections = active.map(() => (layer === 1 ? 2 : random.int(0, 3)));
  if (layer === 2) for (const selection of selections) writer.put(selection, 2);
  const covered = writer.bits.length;
  for (const [i, each] of active.entries()) {
    const parts = [...['012', '001', '000', '011'][selections[i]]];
    const sent = range(Number(parts[2]) + 1, () => random.int(15, random.pick([24, 62])));
    for (const index of sent) writer.put(index, 6);
    each.scalefactors = parts.map((part) => sent[part]);
  }
  for (let round = 0; round < 12; round++) {
    for (const { levels, codes } of active.filter(({ shares }) => !shares)) {
      const fields = fieldsOf(layer, levels);
      const own = layer === 1 ? [codes[round]] : codes.slice(3 * round, 3 * round + 3);
      if (fields.length < own.length) writer.put(own[0] + levels * (own[1] + levels * own[2]), fields[0]);
      else for (const code of own) writer.put(code, fields[0]);
    }
  }
  return { data: seal(format, extension, writer.bits, covered), subbands: active };
}

/** The bits and the sizes of the four groups of scale factors, the latter for long, short and mixed blocks. */
function groupsOf(compress, isLowRate, hasPositions) {
  const digits = (value, ...bases) =>
    range(4, (i) => Math.floor(value / bases.slice(i).reduce((a, b) => a * b, 1)) % (bases[i - 1] ?? 99));
  const half = compress >> 1;
  if (!isLowRate) {
    const [low, high] = ['0000311122233344'[compress], '0123012312312323'[compress]].map(Number);
    return [[low, low, high, high], '6 5 5 5, 9 9 9 9, 8 9 9 9'];
  }
  if (hasPositions && half < 180) return [digits(half, 6, 6, 1), '7 7 7 0, 12 12 12 0, 6 15 12 0'];
  if (hasPositions && half < 244) return [digits(half - 180, 4, 4, 1), '6 6 6 3, 12 9 9 6, 6 12 9 6'];
  if (hasPositions) return [digits(half - 244, 3, 1, 1), '8 8 5 0, 15 12 9 0, 6 18 9 0'];
  if (compress < 400) return [digits(compress, 5, 4, 4), '6 5 5 5, 9 9 9 9, 6 9 9 9'];
  if (compress < 500) return [digits(compress - 400, 5, 4, 1), '6 5 7 3, 9 9 12 6, 6 9 12 6'];
  return [digits(compress - 500, 3, 1, 1), '11 10 0 0, 18 18 0 0, 15 18 0 0'];
}

/** `shared` has a flag for each group that comes from the block `before`. */
function writeScalefactors(random, block, writer, { isLowRate, hasPositions, shared, before }) {
  const [bits, sizes] = groupsOf(block.compress, isLowRate, hasPositions);
  const counts = sizes.split(', ')[block.type !== 2 ? 0 : block.mixed ? 2 : 1].split(' ');
  [block.scalefactors, block.scalefactorBits] = [[], []];
  for (const [group, count] of counts.entries()) {
    for (let i = 0; i < count; i++) {
      const isShared = shared?.[group];
      const value = isShared
        ? before.scalefactors[block.scalefactors.length]
        : random.int(0, 2 ** bits[group] - 1);
      if (!isShared) writer.put(value, bits[group]);
      block.scalefactors.push(value);
      block.scalefactorBits.push(bits[group]);
    }
  }
}

/** Adds lines until a random number of them is reached, or the writer is near to `room` bits. */
function writeLines(random, block, writer, sampleRate, room) {
  const startOf = (band) => bandsOf(sampleRate, { type: 0 })[band]?.start ?? 576;
  const [first, second] = block.regions;
  const switchedEnd = block.type === 2 ? (sampleRate === 8000 ? 72 : 36) : startOf(8);
  const ends = block.type === 0 ? [startOf(first + 1), startOf(first + second + 2)] : [switchedEnd, 576];
  const lines = [];
  const addSigned = (magnitude) => {
    const sign = magnitude && random.int(0, 1);
    if (magnitude) writer.put(sign, 1);
    lines.push(sign ? -magnitude : magnitude);
  };
  const most = random.pick([576, random.int(0, 576), random.int(0, 100)]);
  for (
    const end = random.pick([most, random.int(0, most)]);
    lines.length < end && writer.bits.length + 47 < room;
  ) {
    const { codes, largest, linbits } =
      PAIR_TABLES[block.tables[ends.filter((at) => at <= lines.length).length]];
    const pair = range(2, () => random.int(0, random.pick([largest, Math.min(largest, 2)])));
    if (codes) writer.put(...codes[16 * pair[0] + pair[1]]);
    for (const magnitude of pair) {
      const extra = magnitude === 15 ? random.int(0, 2 ** linbits - 1) : 0;
      if (magnitude === 15) writer.put(extra, linbits);
      addSigned(magnitude + extra);
    }
  }
  block.pairs = lines.length / 2;
  while (lines.length + 4 <= most && writer.bits.length + 10 < room) {
    const symbol = random.int(0, 15);
    writer.put(...QUAD_CODES[block.quadTable][symbol]);
    for (let bit = 3; bit >= 0; bit--) addSigned((symbol >> bit) & 1);
  }
  block.lines = range(576, (i) => lines[i] ?? 0);
}

const TABLES = range(32).filter((table) => table !== 4 && table !== 14);

function randomBlock(random, window, { sampleRate }, room, coding) {
  const { isLowRate, hasPositions } = coding;
  // Scale factors take up to 180 bits, and lines that are all 0 take none.
  const compress =
    room < 200 ? 0 : isLowRate ? random.pick([random.int(0, 511), random.int(470, 511)]) : random.int(0, 15);
  const block = {
    ...window,
    compress,
    tables: range(3, () => random.pick(TABLES)),
    regions: [random.int(0, 12), random.int(0, 7)],
    subblockGains: range(3, () => random.int(0, random.pick([1, 7]))),
    preemphasis: isLowRate ? Number(compress >= 500 && !hasPositions) : random.int(0, 1),
    scale: random.int(0, 1),
    quadTable: random.int(0, 1),
  };
  const writer = new MsbWriter();
  writeScalefactors(random, block, writer, coding);
  writeLines(random, block, writer, sampleRate, room);
  const energy = sum(576, (i) => Math.abs(block.lines[i]) ** (8 / 3));
  return { ...block, gain: Math.round(198 - 2 * Math.log2(energy + 1)), bits: writer.bits };
}

function writeSideInfo(writer, block, isLowRate) {
  writer.put(block.bits.length, 12);
  writer.put(block.pairs, 9);
  writer.put(block.gain, 8);
  writer.put(block.compress, isLowRate ? 9 : 4);
  writer.put(Math.sign(block.type), 1);
  if (block.type > 0) writer.put(2 * block.type + Number(block.mixed), 3);
  for (const table of block.tables.slice(0, block.type > 0 ? 2 : 3)) writer.put(table, 5);
  if (block.type > 0) for (const gain of block.subblockGains) writer.put(gain, 3);
  else writer.put(8 * block.regions[0] + block.regions[1], 7);
  if (!isLowRate) writer.put(block.preemphasis, 1);
  writer.put(2 * block.scale + block.quadTable, 2);
}

/** Returns a function that gives the window of each next granule, in an order that an encoder could have. */
function windowSequence(random, { types = [0, 1, 2, 3], mixed = false }) {
  let type = 0;
  return () => {
    const allowed = (type === 0 || type === 3 ? [0, 1] : [2, 3]).filter((each) => types.includes(each));
    type = random.pick(allowed.length > 0 ? allowed : types);
    return { type, mixed: mixed && type > 0 };
  };
}

function layer3Frames(random, format, count) {
  const { sampleRate, channels, crc, extensions = [undefined, 0, 1, 2, 3], fill = [0.3, 1, 1] } = format;
  const isLowRate = sampleRate < 32000;
  const sideBytes = isLowRate ? 1 + 8 * channels : 2 + 15 * channels;
  const ownBytes = frameBytes(format) - (crc ? 6 : 4) - sideBytes;
  const main = new Uint8Array(count * ownBytes);
  const nextWindow = windowSequence(random, format);
  let used = 0;
  const frames = range(count, (index) => {
    const back = Math.min(index * ownBytes - used, isLowRate ? 255 : 511);
    const extension = channels === 2 ? random.pick(extensions) : undefined;
    const windows = range(isLowRate ? 1 : 2, nextWindow);
    const canShare = windows.every(({ type }) => type !== 2);
    const shared = range(channels, () => range(4, () => canShare && random.int(0, 1)));
    const room = Math.min((random.pick(fill) * 8 * (back + ownBytes)) / (windows.length * channels), 4095);
    const blocks = [];
    for (let i = 0; i < windows.length * channels; i++) {
      const coding = {
        isLowRate,
        hasPositions: Boolean(i & extension & 1),
        ...(i >= channels && { shared: shared[i - channels], before: blocks[i - channels] }),
      };
      blocks.push(randomBlock(random, windows[Math.floor(i / channels)], format, room, coding));
    }
    const writer = new MsbWriter();
    writer.bits = blocks.flatMap(({ bits }) => bits);
    main.set(writer.bytes, index * ownBytes - back);
    used = index * ownBytes - back + writer.bytes.length;

    const side = new MsbWriter();
    side.put(back, isLowRate ? 8 : 9);
    side.put(0, isLowRate ? channels : 7 - 2 * channels);
    if (!isLowRate) for (const flag of shared.flat()) side.put(Number(flag), 1);
    for (const block of blocks) writeSideInfo(side, block, isLowRate);
    return { data: seal(format, extension, side.bits, 8 * sideBytes), back, extension, blocks };
  });
  for (const [i, { data }] of frames.entries())
    data.set(main.subarray(i * ownBytes, (i + 1) * ownBytes), data.length - ownBytes);
  return frames;
}

/**
 * `format` has `layer`, `sampleRate`, `channels`, `kilobits` and `crc`. For layer III it may limit the block
 * `types` and
 * the mode `extensions`, ask for `mixed` blocks, and give the shares of their room that frames `fill`.
 */
export function randomFrames(random, format, count) {
  return format.layer === 3
    ? layer3Frames(random, format, count)
    : range(count, () => subbandFrame(random, format));
}
