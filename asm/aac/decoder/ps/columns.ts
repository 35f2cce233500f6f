// The subbands that parametric stereo works on, in columns of four (ISO/IEC 14496-3, 8.6.4.3 and 8.6.4.5).
//
// The first columns hold the hybrid subbands, into which the lowest three or five QMF bands are split. The others hold
// the QMF bands from band 3 on, because the kinds of decorrelator then change between columns. With 34 stereo bands,
// QMF bands 3 and 4 are split too, and their lanes here are worked on to no effect.

import { Quad } from '../../../dsp/butterflies';
import { setTwiddle } from '../../../dsp/fft';
import { cosTurns, sinTurns } from '../../../dsp/math';
import { Bytes, Floats, View } from '../../../memory/views';
import { HYBRID_REACH, MANY_BANDS, MAX_COLUMNS } from './state';

export const FIRST_WHOLE_BAND = 3;
/** From this QMF band on, a delay takes the place of the all-pass filters, and from the next, a shorter one. */
export const LONG_DELAY_BAND = 23;
export const SHORT_DELAY_BAND = 35;
export const LINKS = 3;

const SPARE_BAND = MANY_BANDS;

/** The hybrid subbands of 20 stereo bands and then those of 34: the QMF band that each is a part of. */
// biome-ignore format: a row for each layout
const SOURCES = changetype<Bytes>(memory.data<u8>([
  0, 0, 0, 0, 0, 0, 1, 1, 2, 2,
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4,
]));
/** Their middle frequencies, in 24ths of a QMF band. */
// biome-ignore format: a row for each layout
const MIDDLES = changetype<View<i8>>(memory.data<i8>([
  -9, -3, 3, 9, 15, 21, 30, 42, 54, 66,
  2, 6, 10, 14, 18, 22, 26, 30, 34, -10, -6, -2, 51, 57, 15, 21, 27, 33, 39, 45, 54, 66, 78, 42, 102, 66, 78, 90, 102, 114, 126, 90,
]));
/** Their stereo bands. */
// biome-ignore format: a row for each layout
const HYBRID_BANDS = changetype<Bytes>(memory.data<u8>([
  1, 0, 0, 1, 2, 3, 4, 5, 6, 7,
  0, 1, 2, 3, 4, 5, 6, 6, 7, 2, 1, 0, 10, 10, 4, 5, 6, 7, 8, 9, 10, 11, 12, 9, 14, 11, 12, 13, 14, 15, 16, 13,
]));
const FEW_SUBBANDS = 10;

/** The QMF band at which each further stereo band starts: from band 8 of 20 on, and from band 16 of 34 on. */
const FEW_STARTS = changetype<Bytes>(memory.data<u8>([3, 4, 5, 6, 7, 8, 9, 11, 14, 18, 23, 35, 255]));
const MANY_STARTS = changetype<Bytes>(
  memory.data<u8>([5, 6, 7, 8, 9, 10, 11, 13, 15, 17, 19, 21, 24, 27, 30, 33, 37, 41, 255]),
);

/** The prototypes of the hybrid filters up to their middle tap: for 8 and 2 subbands, and then for 12, 8 and 4. */
// biome-ignore format: a row for each filter
const PROTOTYPES = changetype<Floats>(memory.data<f32>([
  0.00746082949812, 0.02270420949825, 0.04546865930473, 0.07266113929591, 0.09885108575264, 0.11793710567217, 0.125,
  0, 0.01899487526049, 0, -0.07293139167538, 0, 0.30596630545168, 0.5,
  0.04081179924692, 0.03812810994926, 0.05144908135699, 0.06399831151592, 0.07428313801106, 0.08100347892914, 0.08333333333333,
  0.01565675600122, 0.03752716391991, 0.05417891378782, 0.08417044116767, 0.10307344158036, 0.12222452249753, 0.125,
  -0.05908211155639, -0.04871498374946, 0, 0.07778723915851, 0.16486303567403, 0.23279856662996, 0.25,
]));

/** The fractional delays in slots: that before the all-pass links, and then that of each link. */
const FRACTIONS = changetype<Floats>(memory.data<f32>([0.39, 0.43, 0.75, 0.347]));

const COLUMN_BYTES = 64 + (1 + LINKS + HYBRID_REACH + 1) * 32;

@unmanaged
export class Column {
  /** The stereo band of each lane. */
  bands: v128;
  /** The sign bit in the lanes of negative frequencies, whose phases turn the other way. */
  mirrored: v128;
  /** The factor by which the feedback of the all-pass links falls off towards high bands. */
  decay: v128;
  /** The swizzle that picks each lane's QMF band from the four that start at `sourceOf`. */
  sourceLanes: v128;

  /** The turns that stand for the `FRACTIONS`. */
  @inline
  get turns(): Quad {
    return changetype<Quad>(changetype<usize>(this) + 64);
  }

  /** The taps of the hybrid filters, up to the middle one. The later taps are their conjugates. */
  @inline
  get taps(): Quad {
    return this.turns.at(1 + LINKS);
  }
}

const columns = memory.data(2 * MAX_COLUMNS * COLUMN_BYTES, 16);

export function columnAt(hasManyBands: bool, index: i32): Column {
  return changetype<Column>(columns + usize((i32(hasManyBands) * MAX_COLUMNS + index) * COLUMN_BYTES));
}

export function hybridColumns(hasManyBands: bool): i32 {
  return hasManyBands ? 8 : 3;
}

/** The lowest QMF band that a hybrid column takes from. */
export function sourceOf(hasManyBands: bool, index: i32): i32 {
  return i32(SOURCES[(hasManyBands ? FEW_SUBBANDS : 0) + 4 * index]);
}

function setField<T>(column: Column, offset: usize, lane: i32, value: T): void {
  changetype<View<T>>(changetype<usize>(column) + offset)[lane] = value;
}

/** `middle` is the frequency of the lane, in QMF bands. */
function setLane(column: Column, lane: i32, band: i32, middle: f64, decay: f32): void {
  setField<i32>(column, offsetof<Column>('bands'), lane, band);
  setField<i32>(column, offsetof<Column>('mirrored'), lane, middle < 0 ? i32.MIN_VALUE : 0);
  setField<f32>(column, offsetof<Column>('decay'), lane, decay);
  for (let i = 0; i <= LINKS; i++) setTwiddle(column.turns.at(i), lane, (FRACTIONS[i] * middle) / 2);
}

function pickSource(column: Column, lane: i32, offset: i32): void {
  setField<i32>(column, offsetof<Column>('sourceLanes'), lane, 0x03020100 + offset * 0x04040404);
}

function setHybridLane(hasManyBands: bool, subband: i32): void {
  const column = columnAt(hasManyBands, subband >> 2);
  const lane = subband & 3;
  const entry = (hasManyBands ? FEW_SUBBANDS : 0) + subband;
  const source = i32(SOURCES[entry]);
  const middle = f64(MIDDLES[entry]) / 24;
  setLane(column, lane, i32(HYBRID_BANDS[entry]), middle, 1);
  pickSource(column, lane, source - sourceOf(hasManyBands, subband >> 2));

  // With 20 bands, subbands 4 and 5 also take in their mirror images, and the later ones are halves of a QMF band.
  const isReal = !hasManyBands && subband >= 4;
  const weight: f64 = isReal && source === 0 ? 2 : 1;
  const frequency = isReal && source > 0 ? nearest(middle) : middle;
  const prototype = PROTOTYPES.from(7 * (hasManyBands ? 2 + min(source, 2) : min(source, 1)));
  for (let tap = 0; tap <= HYBRID_REACH; tap++) {
    const turns = (frequency * (HYBRID_REACH - tap)) / 2;
    const lanes = changetype<Floats>(column.taps.at(tap)).from(lane);
    lanes[0] = f32(weight * prototype[tap] * cosTurns(turns));
    lanes[4] = isReal ? 0 : f32(prototype[tap] * sinTurns(turns));
  }
}

function prepareLayout(hasManyBands: bool): void {
  const subbands = hasManyBands ? 32 : FEW_SUBBANDS;
  for (let i = 0; i < subbands; i++) setHybridLane(hasManyBands, i);
  // Lanes that are left over have no taps. They still have to pick real samples, since zero times NaN is NaN.
  for (let i = subbands; (i & 3) !== 0; i++) pickSource(columnAt(hasManyBands, i >> 2), i & 3, 0);
  const starts = hasManyBands ? MANY_STARTS : FEW_STARTS;
  const first = i32(starts[0]);
  for (let i = 0, passed = 0; i < 64; i++) {
    const k = FIRST_WHOLE_BAND + i;
    if (k === i32(starts[passed])) passed++;
    const band = passed === 0 ? SPARE_BAND : (hasManyBands ? 15 : 7) + passed;
    const column = columnAt(hasManyBands, hybridColumns(hasManyBands) + (i >> 2));
    setLane(column, i & 3, band, k + 0.5, 1 - 0.05 * f32(max(k - first, 0)));
  }
}

export function prepareColumns(): void {
  prepareLayout(false);
  prepareLayout(true);
}
