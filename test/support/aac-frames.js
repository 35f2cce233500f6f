// Random frames of AAC-LC that use every tool, as plain objects. aac-writer.js turns them into bytes, and
// test/plain/aac.js into the samples that they stand for.

import {
  bandsOf,
  COUPLING,
  DATA,
  FILL,
  forEachBand,
  IN_PHASE,
  LARGEST,
  LFE,
  LONG,
  NOISE,
  OUT_OF_PHASE,
  PAIR,
  SHORT,
  SINGLE,
  START,
  STOP,
  writeBlock,
  writeDescription,
} from './aac-writer.js';
import { range, sum } from './signals.js';

/** The types of the elements of each channel configuration. */
export const CONFIGURATIONS = {
  1: [SINGLE],
  2: [PAIR],
  3: [SINGLE, PAIR],
  4: [SINGLE, PAIR, SINGLE],
  5: [SINGLE, PAIR, PAIR],
  6: [SINGLE, PAIR, PAIR, LFE],
  7: [SINGLE, PAIR, PAIR, PAIR, LFE],
  11: [SINGLE, PAIR, PAIR, SINGLE, LFE],
  12: [SINGLE, PAIR, PAIR, PAIR, LFE],
  13: [
    SINGLE,
    PAIR,
    PAIR,
    PAIR,
    PAIR,
    SINGLE,
    LFE,
    LFE,
    SINGLE,
    PAIR,
    PAIR,
    SINGLE,
    PAIR,
    SINGLE,
    SINGLE,
    PAIR,
  ],
  14: [SINGLE, PAIR, PAIR, LFE, PAIR],
};

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

function nextWindows(random, format, mostBands, before = LONG) {
  const sequence = random.pick(before === START || before === SHORT ? [SHORT, STOP] : [LONG, START]);
  const groups = [1];
  for (let window = 1; sequence === SHORT && window < 8; window++)
    groups.push(random() < 0.5 ? 1 : groups.pop() + 1);
  const most = Math.min(
    bandsOf(format, sequence).starts.length - 1,
    sequence === SHORT ? mostBands >> 2 : mostBands,
  );
  return {
    sequence,
    shape: random.int(0, 1),
    groups,
    bandCount: random() < 0.5 ? most : random.int(0, most),
  };
}

/** Large reflection coefficients are few, so that the filter's gain stays moderate. */
function randomTns(random, { sequence, groups }) {
  const isShort = sequence === SHORT;
  return groups.flatMap((windows) =>
    range(windows, () => ({
      resolution: random.int(3, 4),
      filters: range(random.int(0, isShort ? 1 : 3), () => ({
        length: random.int(0, isShort ? 15 : 30),
        downward: random.int(0, 1),
        compressed: random.int(0, 1),
        indices: range(random.int(0, isShort ? 7 : 12), (i) => random.int(i < 2 ? -2 : -1, 1)),
      })),
    })).map(({ resolution, filters }) => {
      const [first] = filters;
      const half = 2 ** (resolution - 1);
      if (first?.indices.length === 1 && !first.compressed) first.indices = [random.int(-half, half - 1)];
      return { resolution, filters };
    }),
  );
}

/** `books` are those to draw from. */
function randomChannel(random, format, windows, books, { tns = true } = {}) {
  const { sequence, groups, bandCount } = windows;
  const [values, stay] = [range(format.frameLength ?? 1024, () => 0), random.pick([0.2, 0.7, 0.97])];
  let book = random.pick(books);
  const bands = groups.map(() =>
    range(bandCount, () => {
      if (random() > stay) book = random.pick(books);
      return { book };
    }),
  );
  const channel = { ...windows, globalGain: random.int(120, 160), bands, values };
  let last = channel.globalGain;
  forEachBand(format, channel, (band, lines) => {
    if (band.book >= NOISE) band.factor = band.book === NOISE ? random.int(45, 70) : random.int(-6, 12);
    if (band.book === 0 || band.book >= NOISE) return;
    const largest = band.book === 11 ? random.pick([15, 16, 40, 700, 8191]) : LARGEST[band.book];
    // Most values are small, as the codes expect, and in some bands all are equally likely.
    const power = random.pick([1, 4]);
    for (const line of lines.flat())
      values[line] = random.pick([-1, 1]) * Math.floor((largest + 1) * random() ** power);
    band.factor = clamp(
      random.int(random.pick([115, 157]), 163) - Math.round((16 / 3) * Math.log2(largest)),
      last - 60,
      last + 60,
    );
    last = band.factor;
  });
  if (sequence !== SHORT && random() < 0.4) {
    const list = range(random.int(1, 4), () => [random.int(0, 31), random.int(0, 15)]);
    const band = random.int(0, 28);
    // Decoders differ on a pulse above the coded bands, which no encoder writes.
    const { starts } = bandsOf(format, sequence);
    if (starts[band] + sum(list.length, (i) => list[i][0]) < starts[bandCount])
      channel.pulses = { band, list };
  }
  if (tns && random() < 0.5) channel.tns = randomTns(random, windows);
  return channel;
}

/** A coupling channel for some of `elements`. Where it is added to their spectra, it has their windows. */
function randomCoupling(random, format, windows, point, elements) {
  const channel = randomChannel(random, format, windows, range(12));
  const targets = elements
    .filter(({ type }, i) => type !== LFE && (i === 0 || random() < 0.7))
    .map(({ type, tag }) => ({ type, tag, sides: type === PAIR ? random.int(0, 3) : 2 }));
  const coded = channel.bands.flat().filter(({ book }) => book > 0).length;
  const lists = range(targets.length + targets.filter(({ sides }) => sides === 3).length, (list) => {
    if (list === 0) return { common: 0 };
    if (point === 2 || random() < 0.4) return { common: random.int(-1, 6) };
    const steps = range(coded, () => random.int(-1, 6));
    return { differences: steps.map((step, i) => step - (steps[i - 1] ?? 0)) };
  });
  const [hasSigns, scale] = [random.int(0, 1), random.int(0, 3)];
  return { type: COUPLING, tag: point, channels: [channel], point, targets, hasSigns, scale, lists };
}

function placesOf({ elements, channelConfig }) {
  const types = CONFIGURATIONS[channelConfig];
  return (
    elements ?? types.map((type, i) => [type, types.slice(0, i).filter((other) => other === type).length])
  );
}

/** Frames with one line in each channel. Each channel's scale factor is one less than that of the channel before. */
export function toneFrames(format, count, firstFactor = 185) {
  let factor = firstFactor + 1;
  const nextChannel = () => {
    factor--;
    const [bands, values] = [[[{ book: 1, factor }]], range(1024, (line) => Number(line === 3))];
    return { sequence: LONG, shape: 0, groups: [1], bandCount: 1, globalGain: factor, bands, values };
  };
  const frame = placesOf(format).map(([type, tag]) => ({
    type,
    tag,
    channels: range(type === PAIR ? 2 : 1, nextChannel),
  }));
  return range(count, () => frame);
}

/**
 * `format` has a `channelConfig`, or a `program` and the `elements` as pairs of a type and a tag. `tools` may ask for
 * `noise`, and for `couplings` at the points 0 (before TNS), 1 (after it) and 2 (on the samples).
 */
export function randomFrames(
  random,
  format,
  count,
  { noise = false, couplings = [], tns = true, mostBands = 64 } = {},
) {
  const places = placesOf(format);
  const books = [...range(12), 11, ...(noise ? [NOISE, NOISE, NOISE, NOISE] : [])];
  const isCoupled = couplings.some((point) => point < 2);
  const sequences = new Map();
  function windowsOf(...keys) {
    const windows = nextWindows(random, format, mostBands, sequences.get(keys[0]));
    for (const key of keys) sequences.set(key, windows.sequence);
    return windows;
  }
  const endsShort = (key) => [START, SHORT].includes(sequences.get(key));

  return range(count, () => {
    const all = isCoupled && windowsOf('all');
    const elements = places.map(([type, tag], i) => {
      const channelOf = (windows, from = books) => randomChannel(random, format, windows, from, { tns });
      if (type !== PAIR) return { type, tag, channels: [channelOf(all || windowsOf(i))] };
      const sharesWindows = isCoupled || (endsShort(i) === endsShort(`${i}r`) && random() < 0.8);
      if (!sharesWindows)
        return { type, tag, channels: [i, `${i}r`].map((key) => channelOf(windowsOf(key))), midSide: 0 };
      const windows = all || windowsOf(i, `${i}r`);
      const channels = [channelOf(windows), channelOf(windows, [...books, OUT_OF_PHASE, IN_PHASE])];
      const midSide = random.pick(format.midSides ?? [0, 1, 1, 2]);
      const flags = windows.groups.map(() =>
        range(windows.bandCount, () => (midSide === 1 ? random.int(0, 1) : midSide / 2)),
      );
      return { type, tag, channels, sharesWindows, midSide, flags };
    });
    const coupled = couplings.map((point) =>
      randomCoupling(random, format, point < 2 ? all : windowsOf('own'), point, elements),
    );
    const frame = [...elements];
    for (const element of coupled) frame.splice(random.int(0, frame.length), 0, element);
    const bytes = () => range(random.pick([0, 1, 14, 15, 255, 260]), (i) => (i === 0 ? 0 : 0xa5));
    if (random() < 0.3) frame.unshift({ type: DATA, tag: 0, isAligned: random.int(0, 1), bytes: bytes() });
    if (random() < 0.3) frame.push({ type: FILL, bytes: bytes() });
    return frame;
  });
}

export function randomStream(random, format, count, tools) {
  const frames = randomFrames(random, format, count, tools);
  return {
    frames,
    description: writeDescription(format),
    packets: frames.map((frame) => writeBlock(format, frame)),
  };
}
