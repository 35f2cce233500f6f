// The fixed fields of a frame, which start its raw bits.

import { BitReader, BitWriter } from '../entropy/bits';
import { bandwidthBits, statesBandwidth } from './bandwidth';
import { Frame, SnsCode } from './frame';
import { Mode } from './mode';
import { tnsFilterCount } from './tns-layout';

// The number of pyramid indices, less the sign, of shapes 0 and 1, of shape 2, and of shape 3.
const REGULAR_SIZE = 2390004;
const NEAR_SIZE = 15158272;
const FAR_SIZE = 774912;

/** The two highest values of the field never count lines: they mark padding and a lost frame. */
export function linesBits(mode: Mode): i32 {
  return 32 - clz((mode.lines >> 1) + 1);
}

/** The bits of a frame that are not for TNS or the spectrum, with a margin for ending the code. */
export function overheadBits(mode: Mode, frame: Frame): i32 {
  const margin = 3 + i32(mode.highResolution) + min((frame.bytes - 1) / 160, 2);
  const pitch = frame.pitch.present ? 11 : 1;
  // The rest: gain 8, SNS 38 and noise level 3.
  return margin + bandwidthBits(mode) + linesBits(mode) + pitch + 49;
}

/** Shapes 1 and 3 have twice the gains. Their extra bit, and the shape's own, share a field with the pulses. */
function writeSns(code: SnsCode, writer: BitWriter): void {
  const outlier = code.shape >> 1;
  const index = code.pulses >> 1;
  const gainBit = code.gainIndex & 1;
  let joint = index;
  if (code.shape === 0) joint += (2 + code.extraPulse) * REGULAR_SIZE;
  else if (code.shape === 1) joint += gainBit * REGULAR_SIZE;
  else if (code.shape === 3) joint = NEAR_SIZE + 2 * index + gainBit;
  writer.write(code.lowIndex | (code.highIndex << 5) | (outlier << 10), 11);
  writer.write(code.gainIndex >> (code.shape & 1), 1 + outlier);
  writer.write((code.pulses & 1) | (joint << 1), 26 - outlier);
}

function readSns(code: SnsCode, reader: BitReader): bool {
  code.lowIndex = reader.read(5);
  code.highIndex = reader.read(5);
  const outlier = reader.read(1);
  const gain = reader.read(1 + outlier);
  const sign = reader.read(1);
  let index = reader.read(25 - outlier);
  let gainBit = 0;
  if (outlier === 0) {
    const part = index / REGULAR_SIZE;
    if (part >= 14) return false;
    index -= part * REGULAR_SIZE;
    code.shape = i32(part < 2);
    code.extraPulse = part - 2;
    gainBit = part;
  } else if (index >= NEAR_SIZE) {
    gainBit = index & 1;
    index = (index - NEAR_SIZE) >> 1;
    if (index >= FAR_SIZE) return false;
    code.shape = 3;
  } else code.shape = 2;
  code.gainIndex = (code.shape & 1) !== 0 ? 2 * gain + gainBit : gain;
  code.pulses = 2 * index + sign;
  return true;
}

export function writeFirstFields(mode: Mode, frame: Frame, writer: BitWriter): void {
  if (statesBandwidth(mode)) writer.write(frame.bandwidth, bandwidthBits(mode));
  writer.write((frame.lines >> 1) - 1, linesBits(mode));
  writer.write(i32(frame.lsbMode) | (frame.gainIndex << 1), 9);
}

export function writeSideInfo(mode: Mode, frame: Frame, writer: BitWriter): void {
  writeFirstFields(mode, frame, writer);
  for (let i = 0; i < tnsFilterCount(mode, frame.bandwidth); i++)
    writer.write(i32(frame.tns(i).order !== 0), 1);
  writer.write(i32(frame.pitch.present), 1);
  writeSns(frame.sns, writer);
  if (frame.pitch.present) writer.write(i32(frame.pitch.active) | (frame.pitch.index << 1), 10);
  writer.write(frame.noiseLevel, 3);
}

/** Returns false for a damaged frame. */
export function readFirstFields(mode: Mode, frame: Frame, reader: BitReader): bool {
  frame.bandwidth = statesBandwidth(mode) ? reader.read(bandwidthBits(mode)) : mode.widestBandwidth;
  frame.lines = 2 * (reader.read(linesBits(mode)) + 1);
  if (frame.bandwidth > mode.widestBandwidth || frame.lines > mode.lines) return false;
  frame.lsbMode = reader.read(1) !== 0;
  frame.gainIndex = reader.read(8);
  return true;
}

/** A TNS filter that is on gets order 1, for now. Returns false for a damaged frame. */
export function readSideInfo(mode: Mode, frame: Frame, reader: BitReader): bool {
  if (!readFirstFields(mode, frame, reader)) return false;
  frame.tns(0).order = reader.read(1);
  frame.tns(1).order = reader.read(tnsFilterCount(mode, frame.bandwidth) - 1);
  const present = reader.read(1);
  if (!readSns(frame.sns, reader)) return false;
  frame.pitch.present = present !== 0;
  frame.pitch.active = reader.read(present) !== 0;
  frame.pitch.index = reader.read(9 * present);
  frame.noiseLevel = reader.read(3);
  return true;
}
