// Layers I and II, from the bytes of a frame to its subband samples (ISO/IEC 11172-3, 2.4.3.2 and 2.4.3.3).
//
// A frame has 12 rounds, in each of which every subband has one sample in layer I, and three in layer II.

import { exp2 } from '../../dsp/math';
import { mul } from '../../dsp/simd';
import { reader } from '../../entropy/msb-reader';
import { Bytes, Floats, Ints, Row } from '../../memory/views';
import { SUBBANDS } from '../bands';
import { header } from '../header';
import { codedSubbands, firstRun } from './allocation';
import { Outcome, State } from './state';

const ROUNDS = 12;
/** Layer II has a scale factor for each third of a frame. */
const PARTS = 3;
const PART_SLOTS = 12;
/** The arrays below have a place for each subband of the first channel, and then for each of the second. */
const PLACES = 2 * SUBBANDS;

/** The samples of one subband in a round. */
@unmanaged
class Field {
  /** Where the codes of the first round go. */
  target: Ints;
  bits: i32;
  /** The base in which three codes make one number, or 0 if each has its own bits. */
  base: u32;
  /** 2^16 / base, rounded up. */
  reciprocal: u32;
}

const SCALEFACTORS = 64;
const scalefactors = changetype<Floats>(memory.data(SCALEFACTORS * 4, 16));
/** The levels of each quantizer, or 0 for a silent subband. */
const levels = changetype<Ints>(memory.data(PLACES * 4, 16));
/** The scale factor selection information. */
const selections = changetype<Bytes>(memory.data(PLACES, 16));
/** For each part of the frame, the size of a quantizer's step. */
const steps = changetype<Floats>(memory.data(PARTS * PLACES * 4, 16));
const fields = changetype<Row<Field>>(memory.data(PLACES * 16, 16));
let fieldCount = 0;

export function prepareLayer12(): void {
  for (let i = 0; i < SCALEFACTORS; i++) scalefactors[i] = f32(exp2(1 - f64(i) / 3));
}

/** Returns the bits that the field takes in a round. */
function addField(target: Ints, count: i32): i32 {
  const field = fields.at(fieldCount++);
  const isGrouped = header.layer === 2 && count <= 9 && count !== 7;
  field.target = target;
  field.bits = 32 - clz(isGrouped ? count * count * count : count);
  field.base = isGrouped ? count : 0;
  field.reciprocal = 65536 / count + 1;
  return header.layer === 1 || isGrouped ? field.bits : 3 * field.bits;
}

/** From the subband `bound` on, the channels share their codes. Returns the bits of a round, or -1 after damage. */
function readAllocation(state: State, bound: i32): i32 {
  const count = codedSubbands();
  let run = firstRun();
  let roundBits = 0;
  levels.clear(PLACES);
  fieldCount = 0;
  for (let subband = 0; subband < count; subband++) {
    if (subband === i32(run.end)) run = run.next;
    for (let channel = 0; channel < header.channels; channel++) {
      const place = channel * SUBBANDS + subband;
      if (channel === 1 && subband >= bound) {
        levels[place] = levels[subband];
        continue;
      }
      const allocation = i32(reader.read(run.bits));
      if (header.layer === 1 && allocation === 15) return -1;
      levels[place] = run.levels(allocation);
      if (allocation === 0) continue;
      roundBits += addField(changetype<Ints>(state.subbands(channel)).from(subband), levels[place]);
    }
  }
  return roundBits;
}

/** The place of number `i` in the order of the stream, where the channels take turns. */
function placeOf(i: i32): i32 {
  return (i & 1) * SUBBANDS + (i >> 1);
}

function readSelections(): void {
  for (let i = 0; i < PLACES; i++) {
    const place = placeOf(i);
    // Layer I has one scale factor, as selection 2 has.
    if (levels[place] !== 0) selections[place] = header.layer === 1 ? 2 : u8(reader.read(2));
  }
}

function readScalefactors(): void {
  for (let i = 0; i < PLACES; i++) {
    const place = placeOf(i);
    // A bit for each part that has a new scale factor, the first at the bottom. A selection has one digit.
    const fresh = levels[place] === 0 ? 0 : 0x3157 >> (4 * i32(selections[place]));
    let step: f32 = 0;
    for (let part = 0; part < PARTS; part++) {
      if ((fresh & (1 << part)) !== 0) step = (2 * scalefactors[reader.read(6)]) / f32(levels[place]);
      steps[part * PLACES + place] = step;
    }
  }
}

/** Leaves the codes, as integers, in the places of the subband samples. */
function readCodes(): void {
  const isLayer1 = header.layer === 1;
  let position = reader.position;
  for (let round = 0; round < ROUNDS; round++) {
    const offset = round * (isLayer1 ? SUBBANDS : 3 * SUBBANDS);
    for (let i = 0; i < fieldCount; i++) {
      const field = fields.at(i);
      const target = field.target.from(offset);
      const bits = field.bits;
      const word = reader.peek(position);
      const first = u32(word >> u64(64 - bits));
      position += bits;
      if (isLayer1) target[0] = first;
      else if (field.base === 0) {
        target[0] = first;
        target[SUBBANDS] = i32((word << u64(bits)) >> u64(64 - bits));
        target[2 * SUBBANDS] = i32((word << u64(2 * bits)) >> u64(64 - bits));
        position += 2 * bits;
      } else {
        const rest = (first * field.reciprocal) >> 16;
        const third = (rest * field.reciprocal) >> 16;
        target[0] = first - rest * field.base;
        target[SUBBANDS] = rest - third * field.base;
        target[2 * SUBBANDS] = third;
      }
    }
  }
}

/** Turns the codes into samples. The second channel is first, as it may need the codes of the other. */
function requantize(state: State, bound: i32): void {
  for (let place = header.channels * SUBBANDS - 4; place >= 0; place -= 4) {
    const subband = place & (SUBBANDS - 1);
    const samples = state.subbands(place / SUBBANDS).from(subband);
    const codes = subband >= bound ? state.subbands(0).from(subband) : samples;
    const middle = i32x4.shr_u(levels.vec(place), 1);
    for (let part = 0; part * PART_SLOTS < header.slots; part++) {
      const step = steps.vec(part * PLACES + place);
      const start = part * PART_SLOTS * SUBBANDS;
      for (let i = start; i < start + PART_SLOTS * SUBBANDS; i += SUBBANDS) {
        samples.setVec(i, mul(f32x4.convert_i32x4_s(i32x4.sub(codes.vec(i), middle)), step));
      }
    }
  }
}

/** `reader` stands after the header and its checksum. The subband samples change only if the frame is decoded. */
export function decodeLayer12(state: State, frame: Bytes): Outcome {
  const start = reader.position;
  const bound = header.isJoint ? 4 + 4 * header.extension : SUBBANDS;
  const roundBits = readAllocation(state, bound);
  if (roundBits < 0) return Outcome.Damaged;
  readSelections();
  if (reader.overran || state.failsCrc(frame, reader.position - start)) return Outcome.Damaged;
  readScalefactors();
  if (reader.position + ROUNDS * roundBits > reader.end) return Outcome.Damaged;
  readCodes();
  requantize(state, bound);
  return Outcome.Decoded;
}
