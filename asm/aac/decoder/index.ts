// The AAC decoder. A packet needs 16 spare bytes after its end.

import { reader } from '../../entropy/msb-reader';
import { Bytes, Floats } from '../../memory/views';
import { preparePowers } from '../quantizer';
import { ElementType } from '../syntax';
import { Transforms } from '../transforms';
import { startReading } from './bits';
import { contents, readBlock, Verdict } from './block';
import { spare } from './element';
import { prepareFilterBank } from './filter-bank';
import { prepareTables } from './huffman';
import { probeSbr, restartSbr, SBR_PRE_ROLL_FRAMES, setSbrFrame } from './sbr/index';
import { SbrUse, STREAM_BYTES, Stream } from './stream';
import { Outcome, synthesize } from './synthesis';
import { prepareTns } from './tns';

export { mixInto } from '../../dsp/mix';
export { readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';

preparePowers();
prepareTables();
prepareTns();
prepareFilterBank();

/** A stream with no elements, in which every block is read to the spare one. */
const surveyor = changetype<Stream>(memory.data(STREAM_BYTES, 16));
let bytesOfBlock = 0;

export function streamBytes(): usize {
  return STREAM_BYTES;
}

export function sbrPreRollFrames(): i32 {
  return SBR_PRE_ROLL_FRAMES;
}

/** Makes a stream with no elements yet. `sampleRate` is that of the core. Returns false when there is no room. */
export function start(stream: Stream, sampleRate: i32, frameLength: i32, sbrUse: SbrUse): bool {
  stream.count = 0;
  stream.speakerCount = 0;
  stream.sbrUse = sbrUse;
  const transforms = Transforms.of(frameLength);
  if (transforms !== null) stream.mode.start(sampleRate, transforms);
  return transforms !== null;
}

/** The arguments are the fields of an `Element`. Returns false when there is no room. */
export function addElement(
  stream: Stream,
  type: ElementType,
  tag: i32,
  leftPlace: i32,
  rightPlace: i32,
): bool {
  return stream.add(type, tag, leftPlace, rightPlace) !== null;
}

export function releaseElements(stream: Stream): void {
  stream.releaseElements();
}

/** Forgets all that was decoded, but for the headers of SBR. See `restartSbr`. */
export function restart(stream: Stream): void {
  for (let i = 0; i < stream.count; i++) {
    const element = stream.at(i);
    const sbr = element.sbr;
    element.resetCore();
    if (sbr !== null) restartSbr(sbr);
  }
}

/** See `setSbrFrame`. */
export function setFrame(stream: Stream, frame: i32): void {
  for (let i = 0; i < stream.count; i++) {
    const sbr = stream.at(i).sbr;
    if (sbr !== null) setSbrFrame(sbr, frame);
  }
}

/** The bytes that the last block which was decoded or surveyed has taken. */
export function blockBytes(): i32 {
  return bytesOfBlock;
}

function isZero(bytes: Bytes, start: i32, end: i32): bool {
  while (start < end && bytes[start] === 0) start++;
  return start >= end;
}

/**
 * Decodes the block that `bytes` start with, or conceals a frame if they are damaged or there are none. With
 * `isLast`, a block that is followed by anything but zeros counts as damaged.
 */
export function decode(
  stream: Stream,
  bytes: Bytes,
  length: i32,
  isLast: bool,
  output: Floats,
  step: i32,
): Outcome {
  startReading(bytes, length);
  let verdict = readBlock(stream);
  bytesOfBlock = reader.position >> 3;
  if (isLast && !isZero(bytes, bytesOfBlock, length)) verdict = Verdict.Damaged;
  if (verdict === Verdict.OtherLayout) return Outcome.OtherLayout;
  if (verdict === Verdict.Damaged) {
    bytesOfBlock = length;
    stream.markAbsent();
  }
  const hasUnusedSbr = verdict === Verdict.Sound && contents.hasSbr !== 0 && stream.sbrUse === SbrUse.None;
  return synthesize(stream, output, step) | (hasUnusedSbr ? Outcome.UnusedSbr : 0);
}

/** Reads the block that `bytes` start with, and returns the address of its `Contents`, or 0 if it is damaged. */
export function survey(sampleRate: i32, frameLength: i32, bytes: Bytes, length: i32): usize {
  if (!start(surveyor, sampleRate, frameLength, SbrUse.None)) return 0;
  startReading(bytes, length);
  if (readBlock(surveyor) === Verdict.Damaged) return 0;
  bytesOfBlock = reader.position >> 3;
  if (spare.sbrBits > 0) {
    reader.position = spare.sbrPosition;
    const isPair = spare.type === ElementType.Pair;
    contents.sbrFlags = probeSbr(reader, spare.sbrBits, spare.sbrHasCrc, isPair, sampleRate, frameLength);
  }
  return changetype<usize>(contents);
}
