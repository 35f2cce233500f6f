// The shapes of the bands. A shape is a vector of pulses. One with many bits is split in two, again and again, and one
// with none borrows the shape of lower lines.

import { dot } from '../dsp/correlation';
import { codebookSize, MAX_PLACES } from '../dsp/pulses/pulse-index';
import { decodeShape, quantizeShape } from '../dsp/pulses/shape';
import { mul, mulAdd, mulSub, splat } from '../dsp/simd';
import { copyVectors, putFirst, scale, scaleInPlace } from '../dsp/vector';
import { Floats, View } from '../memory/views';
import { shapeEighths } from './allocation';
import { angle, codeAngle, firstShare, precisionFor } from './angle';
import { amplitudes, channelOf, frame, SHORT_BLOCKS, SPREADING, shapes } from './frame';
import { QUARTER_TURN } from './integer-math';
import { BAND_SLOTS } from './layout';
import { MAX_FRAME_SIZE } from './mode';
import { choosePulses, costsOf, pulsesOf } from './pulse-costs';
import { changes, regroup, transpose } from './resolution';
import { codeBits, codeUniform, encoding, usedEighths } from './symbols';

/** More eighths of a bit than this split a band. */
const MOST_UNSPLIT = 256;
const NONE = changetype<Floats>(0);

/** The shapes so far, of the middle channel, with lines of size 1. */
const lender = changetype<Floats>(memory.data(4 * (MAX_FRAME_SIZE + MAX_PLACES), 16));
/** The lines that the present band may borrow. They go through the same transforms as the band. */
const loan = changetype<Floats>(memory.data(4 * (MAX_PLACES + 4), 16));
const index = changetype<View<u32>>(memory.data(4, 4));

/** Whether the shapes are to become what the decoder has. */
let rebuilds = false;
let band = 0;
/** What the packet still holds, in eighths of a bit. */
let remaining = 0;

export function normalize(x: Floats, lines: i32, length: f32): void {
  scaleInPlace(x, length / sqrt<f32>(dot(x, x, lines) + 1e-15), lines);
}

/** `blocks` is 0 without spreading. */
function codePulses(x: Floats, lines: i32, eighths: i32, blocks: i32, borrowed: Floats, gain: f32): void {
  const costs = costsOf(lines);
  const choice = choosePulses(costs, eighths, remaining);
  remaining -= costs[choice];
  if (choice > 0) {
    const pulses = pulsesOf(choice);
    const strength = blocks > 0 ? 2 : 0;
    if (encoding) quantizeShape(x, lines, pulses, strength, blocks, gain, rebuilds, index);
    const coded = codeUniform(index[0], codebookSize(lines, pulses));
    if (!encoding) decodeShape(x, lines, pulses, strength, blocks, gain, coded);
  } else if (borrowed !== NONE) {
    const factor = splat(gain / sqrt<f32>(dot(borrowed, borrowed, lines) + 1e-15));
    for (let i = 0; i < lines; i += 4) putFirst(x.from(i), mul(factor, borrowed.vec(i)), lines - i);
  } else x.clear(lines);
}

/**
 * Codes lines whose blocks lie one after another. `shift` is the frame's, less the splits so far. `octaves` is what
 * is left of the band's change of resolution, and applies only while `isLast`: to the upper part of every split.
 */
function codeParts(
  x: Floats,
  lines: i32,
  eighths: i32,
  blocks: i32,
  shift: i32,
  octaves: i32,
  isLast: bool,
  borrowed: Floats,
  gain: f32,
): void {
  if (shift < 0 || eighths <= MOST_UNSPLIT || lines <= 2 || (lines & 1) !== 0) {
    codePulses(x, lines, eighths, blocks, borrowed, gain);
    return;
  }
  lines >>= 1;
  blocks = (blocks + 1) >> 1;
  shift--;
  const y = x.from(lines);
  const logLines = frame.mode.logWidths[band] + 8 * shift;
  codeAngle(x, y, lines, precisionFor(lines, logLines, eighths, false), blocks > 1);
  const lower = firstShare(eighths, angle.tilt >> i32(blocks > 1));
  const upper = eighths - angle.cost - lower;
  const upperGain = gain * angle.second;
  const upperLoan = borrowed === NONE ? NONE : borrowed.from(lines);
  remaining -= angle.cost;
  codeParts(x, lines, lower, blocks, shift, 0, false, borrowed, gain * angle.first);
  if (isLast) codeInterleaved(y, lines, upper, blocks, shift, octaves, upperLoan, upperGain);
  else codeParts(y, lines, upper, blocks, shift, 0, false, upperLoan, upperGain);
}

/** Changes the resolution as far as the lines allow, and puts the blocks one after another. */
function codeInterleaved(
  x: Floats,
  lines: i32,
  eighths: i32,
  blocks: i32,
  shift: i32,
  octaves: i32,
  borrowed: Floats,
  gain: f32,
): void {
  let coded = blocks;
  for (; coded > 1 && octaves > 0; octaves--) coded >>= 1;
  for (; octaves < 0 && coded > 0 && shift >= 0 && coded <= 1 << shift && (lines & coded) === 0; octaves++)
    coded <<= 1;
  const moves = coded > 1 || blocks > 1;
  if (moves && encoding) rearrange(x, lines, blocks, coded);
  if (moves && borrowed !== NONE) rearrange(borrowed, lines, blocks, coded);
  codeParts(x, lines, eighths, coded, shift, octaves, true, borrowed, gain);
  if (moves && rebuilds) {
    transpose(x, lines, coded);
    regroup(x, lines, coded, blocks);
  }
}

function rearrange(x: Floats, lines: i32, from: i32, to: i32): void {
  regroup(x, lines, from, to);
  transpose(x, lines, lines / to);
}

/** A band of one line has only its sign, and that only if a bit is left. Returns the eighths that are. */
function codeSign(x: Floats, eighths: i32): i32 {
  const cost = eighths >= 8 && remaining >= 8 ? 8 : 0;
  x[0] = cost > 0 && codeBits(u32(x[0] < 0), 1) ? -1 : 1;
  remaining -= cost;
  return eighths - cost;
}

function lend(x: Floats, lines: i32): void {
  if (!rebuilds) return;
  const target = lender.from(frame.edge(band));
  scale(x, sqrt(f32(lines)), lines, target);
  target.setVec(lines, splat(0));
}

/** x, y = a x + b y, c y - d x */
function mix(x: Floats, y: Floats, lines: i32, a: f32, b: f32, c: f32, d: f32): void {
  for (let i = 0; i < lines; i += 4) {
    const left = x.vec(i);
    const right = y.vec(i);
    putFirst(x.from(i), mulAdd(mul(splat(a), left), splat(b), right), lines - i);
    putFirst(y.from(i), mulSub(mul(splat(c), right), splat(d), left), lines - i);
  }
}

/** With two lines, middle and side are at right angles. So the weaker needs only the direction of its turn. */
function codePair(x: Floats, y: Floats, eighths: i32, blocks: i32, borrowed: Floats): void {
  const main = angle.value > QUARTER_TURN / 2 ? y : x;
  const other = main === x ? y : x;
  const turnCost = angle.value === 0 || angle.value === QUARTER_TURN ? 0 : 8;
  let turnsLeft = main[0] * other[1] > main[1] * other[0];
  remaining -= turnCost;
  codePulses(main, 2, eighths - turnCost, blocks, borrowed, 1);
  lend(main, 2);
  turnsLeft = turnCost === 0 || codeBits(u32(turnsLeft), 1) !== 0;
  other[0] = turnsLeft ? -main[1] : main[1];
  other[1] = turnsLeft ? main[0] : -main[0];
}

function codeStereo(x: Floats, y: Floats, lines: i32, eighths: i32, blocks: i32, borrowed: Floats): void {
  const bits = precisionFor(lines, frame.mode.logWidths[band] + 8 * frame.shift, eighths, true);
  if (encoding) {
    // With no angle both channels get one shape, in which the louder counts for more.
    const balance = amplitudes[band] / (amplitudes[band] + amplitudes[band + BAND_SLOTS]);
    const share: f32 = bits > 0 ? 0.5 : balance;
    mix(x, y, lines, share, 1 - share, 0.5, 0.5);
  }
  codeAngle(x, y, lines, bits, true);
  const middle = angle.first;
  const side = angle.second;
  const left = eighths - angle.cost;
  remaining -= angle.cost;
  if (lines === 2) codePair(x, y, left, blocks, borrowed);
  else {
    const forMiddle = firstShare(eighths, angle.tilt);
    codeInterleaved(x, lines, forMiddle, blocks, frame.shift, changes[band], borrowed, 1);
    lend(x, lines);
    codeInterleaved(y, lines, left - forMiddle, blocks, frame.shift, changes[band], NONE, 1);
  }
  if (!rebuilds) return;
  mix(x, y, lines, middle, -side, side, -middle);
  normalize(x, lines, 1);
  normalize(y, lines, 1);
}

function codeBand(eighths: i32, borrowed: Floats): void {
  const x = shapes.from(frame.edge(band));
  const y = channelOf(x, 1);
  const lines = frame.mode.widthOf(band) << frame.shift;
  const blocks = frame.has(SHORT_BLOCKS) ? 1 << frame.shift : i32(frame.has(SPREADING));
  if (lines > 1 && frame.channels === 2) {
    codeStereo(x, y, lines, eighths, blocks, borrowed);
    return;
  }
  if (lines > 1) codeInterleaved(x, lines, eighths, blocks, frame.shift, changes[band], borrowed, 1);
  else {
    const left = codeSign(x, eighths);
    if (frame.channels === 2) codeSign(y, left);
  }
  lend(x, lines);
}

/** What a band spends more or less than it was given is spread over the next three. */
export function codeShapes(bytes: i32, rebuild: bool): void {
  const bands = frame.mode.bands;
  const lowest = frame.edge(frame.firstBand);
  let balance = 0;
  let source = NONE;
  let wasRich = true;
  rebuilds = rebuild;
  if (rebuild) lender.clear(frame.edge(bands));
  for (band = frame.firstBand; band < bands; band++) {
    const used = usedEighths();
    const start = frame.edge(band);
    const lines = frame.edge(band + 1) - start;
    if (band > frame.firstBand) balance -= used;
    remaining = 64 * bytes - used - 1;
    const due = min(shapeEighths[band] + balance / min(bands - band, 3), remaining + 1);
    const eighths = min(max(due, 0), 128 * frame.channels * lines);
    // The source moves up only while bands have more than two bits for a line.
    if (start - lines < lowest || !rebuild) source = NONE;
    else if (wasRich) source = lender.from(start - lines);
    if (source !== NONE) copyVectors(source, lines, loan);
    codeBand(eighths, source === NONE ? NONE : loan);
    balance += shapeEighths[band] + used;
    wasRich = eighths >> 3 > 2 * lines;
  }
}
