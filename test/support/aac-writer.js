// Writes AAC from frames as aac-frames.js describes them. The standard's tables are taken from the decoder's source,
// and test/interop/aac.test.js shows that other decoders read the result.

import { readFileSync } from 'node:fs';
import { range } from './signals.js';

export const [SINGLE, PAIR, COUPLING, LFE, DATA, PROGRAM, FILL, END] = range(8);
export const [LONG, START, SHORT, STOP] = range(4);
export const [NOISE, OUT_OF_PHASE, IN_PHASE] = [13, 14, 15];
export const LARGEST = [0, 1, 1, 2, 2, 4, 4, 7, 7, 12, 12, 16];
export const RATES = [
  96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350,
];

/** The lists of numbers of a table in asm/aac, which has a comment before each. */
function rowsOf(file, name) {
  const source = readFileSync(new URL(`../../asm/aac/${file}.ts`, import.meta.url), 'utf8');
  const [, body] = new RegExp(`const ${name} = .*?\\[(.*?)]`, 's').exec(source);
  return body.split(/\/\/.*/).flatMap((row) => (/\d/.test(row) ? [row.match(/\d+/g).map(Number)] : []));
}

/** For the scale factors and then for each book, the length and the code of each symbol. */
const CODES = rowsOf('codebooks', 'SYMBOLS').map((symbols, book) => {
  const lengths = rowsOf('codebooks', 'CODE_COUNTS')[book].flatMap((count, i) => range(count, () => i + 1));
  const codes = [];
  let share = 0;
  for (const [i, symbol] of symbols.entries()) {
    codes[symbol] = [lengths[i], share * 2 ** lengths[i]];
    share += 2 ** -lengths[i];
  }
  return codes;
});

const [[LOWEST_RATES], ...BAND_TABLES] = [
  'LOWEST_RATES',
  'LONG_WIDTHS',
  'SHORT_WIDTHS',
  'LONG_TNS_BANDS',
  'SHORT_TNS_BANDS',
].map((name) => rowsOf('bands', name));

/** The lines of a window, the first line of each band and then the end, and the bands that TNS may filter. */
export function bandsOf({ sampleRate, frameLength = 1024 }, sequence) {
  const isShort = Number(sequence === SHORT);
  const row = LOWEST_RATES.findIndex((lowest) => sampleRate >= lowest);
  const size = isShort ? frameLength / 8 : frameLength;
  const starts = [0];
  for (const width of BAND_TABLES[isShort][row])
    if (starts.at(-1) < size) starts.push(Math.min(starts.at(-1) + 4 * width, size));
  return { size, starts, tnsBands: BAND_TABLES[2 + isShort][0][row] };
}

/** Calls `visit` with each band of a channel, and with the numbers of its lines in each window of its group. */
export function forEachBand(format, channel, visit) {
  const { size, starts } = bandsOf(format, channel.sequence);
  let first = 0;
  for (const [group, windows] of channel.groups.entries()) {
    for (const [index, band] of channel.bands[group].entries()) {
      const width = starts[index + 1] - starts[index];
      const lines = range(windows, (window) =>
        range(width, (n) => (first + window) * size + starts[index] + n),
      );
      visit(band, lines, group, index);
    }
    first += windows;
  }
}

export class Bits {
  bits = [];

  /** Takes a width and a value, any number of times. */
  put(...fields) {
    for (let i = 0; i < fields.length; i += 2)
      for (let bit = fields[i] - 1; bit >= 0; bit--) this.bits.push((fields[i + 1] >> bit) & 1);
    return this;
  }

  align() {
    return this.put(-this.bits.length & 7, 0);
  }

  putBytes(bytes) {
    for (const byte of bytes) this.put(8, byte);
    return this;
  }

  get bytes() {
    const bytes = new Uint8Array(Math.ceil(this.bits.length / 8));
    for (const [i, bit] of this.bits.entries()) bytes[i >> 3] |= bit << (7 - (i & 7));
    return bytes;
  }
}

const putDifference = (bits, difference) => bits.put(...CODES[0][difference + 60]);

function putWindows(bits, { sequence, shape, groups, bands }) {
  bits.put(1, 0, 2, sequence, 1, shape, sequence === SHORT ? 4 : 6, bands[0].length);
  if (sequence !== SHORT) return bits.put(1, 0);
  for (const joins of groups.flatMap((windows) => range(windows, (i) => i > 0)).slice(1)) bits.put(1, joins);
}

function putSections(bits, { sequence, bands }) {
  const width = sequence === SHORT ? 3 : 5;
  const more = 2 ** width - 1;
  for (const group of bands) {
    for (let start = 0, end = 0; start < group.length; start = end) {
      while (group[end]?.book === group[start].book) end++;
      bits.put(4, group[start].book);
      for (let left = end - start; left >= 0; left -= more) bits.put(width, Math.min(left, more));
    }
  }
}

function putGains(bits, { globalGain, bands }) {
  const last = { lines: globalGain, intensity: 0, noise: undefined };
  for (const { book, factor } of bands.flat()) {
    if (book === 0) continue;
    const kind = book < NOISE ? 'lines' : book === NOISE ? 'noise' : 'intensity';
    if (last[kind] === undefined) bits.put(9, factor - (globalGain - 90) + 256);
    else putDifference(bits, factor - last[kind]);
    last[kind] = factor;
  }
}

function putTns(bits, { sequence, tns }) {
  const [countBits, lengthBits, orderBits] = sequence === SHORT ? [1, 4, 3] : [2, 6, 5];
  for (const { resolution, filters } of tns) {
    bits.put(countBits, filters.length);
    if (filters.length > 0) bits.put(1, resolution - 3);
    for (const { length, downward, compressed, indices } of filters) {
      bits.put(lengthBits, length, orderBits, indices.length);
      if (indices.length > 0) bits.put(1, downward, 1, compressed);
      for (const index of indices) bits.put(resolution - compressed, index);
    }
  }
}

function putValues(bits, book, values) {
  const largest = LARGEST[book];
  const isSigned = [1, 2, 5, 6].includes(book);
  const digits = values.map((value) => (isSigned ? value + largest : Math.min(Math.abs(value), 16)));
  bits.put(...CODES[book][digits.reduce((sum, digit) => sum * ((isSigned ? 2 : 1) * largest + 1) + digit)]);
  for (const value of values) if (!isSigned && value !== 0) bits.put(1, value < 0);
  for (const magnitude of values.map(Math.abs).filter((each) => each >= 16)) {
    const width = Math.floor(Math.log2(magnitude));
    bits.put(width - 4, -1, 1, 0, width, magnitude);
  }
}

function putChannel(bits, format, channel, hasWindows) {
  const { pulses, tns, values } = channel;
  bits.put(8, channel.globalGain);
  if (!hasWindows) putWindows(bits, channel);
  putSections(bits, channel);
  putGains(bits, channel);
  bits.put(1, pulses !== undefined);
  if (pulses)
    bits.put(2, pulses.list.length - 1, 6, pulses.band, ...pulses.list.flatMap(([a, b]) => [5, a, 4, b]));
  bits.put(1, tns !== undefined);
  if (tns) putTns(bits, channel);
  bits.put(1, 0);
  forEachBand(format, channel, ({ book }, lines) => {
    const all = book > 0 && book < NOISE ? lines.flat().map((line) => values[line]) : [];
    while (all.length > 0) putValues(bits, book, all.splice(0, book < 5 ? 4 : 2));
  });
}

function putPair(bits, format, { channels, sharesWindows, midSide, flags }) {
  bits.put(1, sharesWindows);
  if (sharesWindows) {
    putWindows(bits, channels[0]);
    bits.put(2, midSide);
    if (midSide === 1) for (const flag of flags.flat()) bits.put(1, flag);
  }
  for (const channel of channels) putChannel(bits, format, channel, sharesWindows);
}

function putCoupling(bits, format, { channels: [channel], point, targets, hasSigns, scale, lists }) {
  bits.put(1, point === 2, 3, targets.length - 1);
  for (const { type, tag, sides } of targets) bits.put(1, type, 4, tag, type === PAIR ? 2 : 0, sides);
  bits.put(1, point > 0, 1, hasSigns, 2, scale);
  putChannel(bits, format, channel, false);
  for (const { common, differences } of lists.slice(1)) {
    if (point < 2) bits.put(1, common !== undefined);
    for (const difference of differences ?? [common]) putDifference(bits, difference);
  }
}

/** Each of the groups is a list of a type and a tag. */
function putProgram(
  bits,
  { sampleRate },
  { front = [], side = [], back = [], lfe = [], couplings = [], comment = [] },
) {
  bits.put(4, 0, 2, 1, 4, RATES.indexOf(sampleRate), 4, front.length, 4, side.length, 4, back.length);
  bits.put(2, lfe.length, 3, 0, 4, couplings.length, 3, 0);
  for (const [type, tag] of [...front, ...side, ...back]) bits.put(1, type, 4, tag);
  for (const [, tag] of lfe) bits.put(4, tag);
  for (const [, tag] of couplings) bits.put(5, tag);
  bits.align().putBytes([comment.length, ...comment]);
}

export function writeBlock(format, elements) {
  const bits = new Bits();
  for (const element of elements) {
    const { type, tag, bytes } = element;
    bits.put(3, type);
    if (type !== PROGRAM && type !== FILL) bits.put(4, tag);
    if (type === PAIR) putPair(bits, format, element);
    else if (type === COUPLING) putCoupling(bits, format, element);
    else if (type === PROGRAM) putProgram(bits, format, element);
    else if (type === DATA) {
      bits.put(
        1,
        element.isAligned,
        ...(bytes.length < 255 ? [8, bytes.length] : [8, 255, 8, bytes.length - 255]),
      );
      (element.isAligned ? bits.align() : bits).putBytes(bytes);
    } else if (type === FILL)
      bits.put(...(bytes.length < 15 ? [4, bytes.length] : [4, 15, 8, bytes.length - 14])).putBytes(bytes);
    else putChannel(bits, format, element.channels[0], false);
  }
  return bits.put(3, END).bytes;
}

const rateFields = (rate) => (RATES.includes(rate) ? [4, RATES.indexOf(rate)] : [4, 15, 24, rate]);

/** The AudioSpecificConfig of AAC-LC. `more` are the fields that follow it. */
export function writeDescription(format, ...more) {
  const { sampleRate, frameLength, channelConfig = 0, program } = format;
  const bits = new Bits().put(
    5,
    2,
    ...rateFields(sampleRate),
    4,
    channelConfig,
    1,
    frameLength === 960,
    2,
    0,
  );
  if (program) putProgram(bits, format, program);
  return bits.put(...more).bytes;
}

/** An ADTS frame of one or more blocks. With `hasCrc`, it has zeros in the place of its checksums. */
export function writeAdts({ sampleRate, channelConfig = 0 }, blocks, hasCrc = false) {
  const gap = hasCrc && blocks.length > 1 ? [0, 0] : [];
  const rest = [
    ...range(hasCrc ? 2 * blocks.length : 0, () => 0),
    ...blocks.flatMap((block) => [...block, ...gap]),
  ];
  return new Bits()
    .put(12, 0xfff, 3, 0, 1, !hasCrc, 2, 1, 4, RATES.indexOf(sampleRate), 1, 0, 3, channelConfig, 4, 0)
    .put(13, 7 + rest.length, 11, 0x7ff, 2, blocks.length - 1)
    .putBytes(rest).bytes;
}
