// Runs the stages of layer III, from the bytes of a frame to its subband samples.

import { reader } from '../../entropy/msb-reader';
import { Bytes, Floats } from '../../memory/views';
import { LINES } from '../bands';
import { header } from '../header';
import { mirrorMainData, readLines } from './huffman';
import { toSubbands } from './hybrid';
import { requantize, SPECTRUM_FLOATS } from './requantize';
import { mainData } from './reservoir';
import { readScalefactors, scalefactorsOf } from './scalefactors';
import { blockCount, blocks, MAX_BANDS, MAX_BLOCKS, readSideInfo } from './side-info';
import { Outcome, State } from './state';
import { INTENSITY, undoJointStereo } from './stereo';

const values = changetype<Floats>(memory.data(MAX_BLOCKS * SPECTRUM_FLOATS * 4, 16));
const spectra = changetype<Floats>(memory.data(2 * SPECTRUM_FLOATS * 4, 16));

/** Reads the side information, and moves the frame's main data through the reservoir into `mainData`. */
function readFrame(state: State, frame: Bytes, length: i32): Outcome {
  const reservoir = state.reservoir;
  const ownStart = header.bodyStart + header.sideInfoBytes;
  const own = frame.from(ownStart);
  const ownBytes = length - ownStart;
  if (ownBytes < 0) return Outcome.Damaged;
  const back = state.failsCrc(frame, 8 * header.sideInfoBytes) ? -1 : readSideInfo();
  const used = (blocks.at(blockCount() - 1).end + 7) >> 3;
  if (back < 0 || used > back + ownBytes) {
    reservoir.add(own, ownBytes, reservoir.unused + ownBytes);
    return Outcome.Damaged;
  }
  // Bytes that an earlier frame has used cannot be this one's, so frames are missing between the two.
  let outcome = back > reservoir.unused ? Outcome.Damaged : Outcome.Decoded;
  if (back > reservoir.known) outcome = Outcome.NoReservoir;
  if (outcome === Outcome.Decoded) reservoir.gather(back, own, used);
  reservoir.add(own, ownBytes, back + ownBytes - used);
  return outcome;
}

/** Reads the scale factors and the lines of all blocks, so that damage shows before the state is changed. */
function readMainData(): bool {
  const count = blockCount();
  reader.bytes = mainData;
  reader.end = blocks.at(count - 1).end;
  mirrorMainData((reader.end + 7) >> 3);
  for (let i = 0; i < count; i++) {
    const block = blocks.at(i);
    // Some encoders leave the other fields of an empty block as they were.
    if (block.end === block.start) {
      scalefactorsOf(i).clear(MAX_BANDS);
      block.lines = 0;
      continue;
    }
    reader.position = block.start;
    readScalefactors(block, i, (i & header.extension & INTENSITY) !== 0);
    if (!readLines(block, reader.position, values.from(i * SPECTRUM_FLOATS))) return false;
  }
  return true;
}

function decodeGranule(state: State, granule: i32): void {
  const channels = header.channels;
  const first = granule * channels;
  for (let channel = 0; channel < channels; channel++) {
    const i = first + channel;
    const spectrum = spectra.from(channel * SPECTRUM_FLOATS);
    requantize(blocks.at(i), scalefactorsOf(i), values.from(i * SPECTRUM_FLOATS), spectrum);
  }
  if (header.extension !== 0) {
    const right = spectra.from(SPECTRUM_FLOATS);
    undoJointStereo(blocks.at(first), blocks.at(first + 1), scalefactorsOf(first + 1), spectra, right);
  }
  for (let channel = 0; channel < channels; channel++) {
    const spectrum = spectra.from(channel * SPECTRUM_FLOATS);
    const slots = state.subbands(channel).from(granule * LINES);
    toSubbands(blocks.at(first + channel), spectrum, state.overlap(channel), slots);
  }
}

/** `reader` stands after the header and its checksum. The subband samples change only if the frame is decoded. */
export function decodeLayer3(state: State, frame: Bytes, length: i32): Outcome {
  const outcome = readFrame(state, frame, length);
  if (outcome !== Outcome.Decoded) return outcome;
  if (!readMainData()) return Outcome.Damaged;
  for (let granule = 0; granule < (header.isLowRate ? 1 : 2); granule++) decodeGranule(state, granule);
  return Outcome.Decoded;
}
