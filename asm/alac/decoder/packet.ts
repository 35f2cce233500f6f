// The syntax of a packet: elements, each after a tag of three bits, as in AAC.

import { reader } from '../../entropy/msb-reader';
import { Bytes, Ints } from '../../memory/views';
import { Config, placeOf, Tag } from '../config';
import { Element } from './element';
import { Predictor } from './predictor';
import { queue } from './queue';
import { residualReader } from './residual';

/** Returns the next tag that is not one of data or filling. */
function readTag(): Tag {
  let tag = reader.read(3);
  for (; (tag === Tag.Data || tag === Tag.Fill) && !reader.overran; tag = reader.read(3)) {
    const isAligned = tag === Tag.Data && (reader.read(5) & 1) !== 0;
    let bytes = i32(reader.read(tag === Tag.Data ? 8 : 4));
    if (bytes === (tag === Tag.Data ? 255 : 15)) bytes += i32(reader.read(8)) - i32(tag === Tag.Fill);
    reader.position = (isAligned ? (reader.position + 7) & ~7 : reader.position) + 8 * bytes;
  }
  return tag;
}

function readVerbatim(element: Element, size: i32): void {
  element.mixWeight = 0;
  element.lowBytes = 0;
  for (let i = 0, bits = element.bits; i < size; i++) {
    element.first[i] = reader.read(bits);
    if (element.channels === 2) element.second[i] = reader.read(bits);
  }
}

function readPredictor(samples: Ints, bits: i32): Predictor {
  const predictor = queue.addPredictor();
  predictor.samples = samples;
  predictor.bits = bits;
  predictor.readHeader();
  return predictor;
}

function readResidual(config: Config, predictor: Predictor, size: i32): bool {
  residualReader.mean = config.firstMean;
  residualReader.rate = (i32(config.meanRate) * predictor.rateFactor) >> 2;
  residualReader.maxParameter = config.maxRiceParameter;
  residualReader.escapeBits = predictor.bits;
  return residualReader.read(predictor.samples, size);
}

function readPredicted(config: Config, element: Element, size: i32): bool {
  const isPair = element.channels === 2;
  // The difference of a pair takes one more bit, and both its channels are given that.
  const bits = element.bits - 8 * element.lowBytes + i32(isPair);
  if (bits < 1 || bits > 32) return false;
  element.mixShift = reader.read(8);
  element.mixWeight = i32(reader.signed(8));
  const first = readPredictor(element.first, bits);
  const second = isPair ? readPredictor(element.second, bits) : first;
  element.packet = reader.bytes;
  element.lowPosition = reader.position;
  reader.position += 8 * element.lowBytes * element.channels * size;
  return readResidual(config, first, size) && (!isPair || readResidual(config, second, size));
}

function readElement(config: Config, element: Element, size: i32): bool {
  // Four bits number the element, and twelve are always 0.
  if ((reader.read(16) & 0xfff) !== 0) return false;
  const statesSize = reader.read(1) !== 0;
  element.bits = config.bits;
  element.lowBytes = reader.read(2);
  const isVerbatim = reader.read(1) !== 0;
  if (element.lowBytes === 3 || (statesSize && reader.read(32) !== u32(size))) return false;
  if (!isVerbatim) return readPredicted(config, element, size);
  readVerbatim(element, size);
  return !reader.overran;
}

/** Returns the bits that are left after the packet, or -1 for damage. */
function readElements(config: Config, size: i32, output: Ints, stride: i32): i32 {
  const channels = i32(config.channels);
  for (let channel = 0; channel < channels; ) {
    const tag = readTag();
    const count = tag === Tag.Pair ? 2 : 1;
    if ((tag > Tag.Pair && tag !== Tag.LowFrequency) || channel + count > channels) return -1;
    const element = queue.addElement();
    element.channels = count;
    element.first = output.from(stride * placeOf(channel, channels));
    element.second = output.from(stride * placeOf(channel + count - 1, channels));
    if (!readElement(config, element, size)) return -1;
    channel += count;
  }
  // ALAC has no checksum, so damage shows only here. Some AirPlay senders leave out the last tag.
  const isEnded = reader.end - reader.position < 8 || readTag() === Tag.End;
  return isEnded ? max(reader.end - reader.position, -1) : -1;
}

/** Reads a packet from its start, and returns the bits after it. Unless these are 0 to `mostLeft`, nothing is queued. */
function tryPacket(
  config: Config,
  size: i32,
  output: Ints,
  stride: i32,
  comparesValue: bool,
  mostLeft: i32,
): i32 {
  const predictorCount = queue.predictorCount;
  const elementCount = queue.elementCount;
  reader.position = 0;
  residualReader.comparesValue = comparesValue;
  const left = readElements(config, size, output, stride);
  if (left >= 0 && left <= mostLeft) return left;
  queue.predictorCount = predictorCount;
  queue.elementCount = elementCount;
  return -1;
}

/**
 * Reads a packet of `size` samples for each channel. The channels lie `stride` floats apart in `output`, and each needs
 * room for three more. They are ready after `finishPackets`, until which the bytes have to stay. The result is the bytes
 * that the packet took, or 0 if it is damaged, and then the channels are silent.
 */
export function readPacket(
  config: Config,
  bytes: Bytes,
  length: i32,
  size: i32,
  output: Ints,
  stride: i32,
): i32 {
  queue.makeRoom(size, config.channels);
  reader.bytes = bytes;
  reader.end = 8 * length;
  // Apple's rule and ffmpeg's are tried in turn: first for a packet that ends with its bytes, and then for any.
  for (let attempt = 0; attempt < 4; attempt++) {
    const left = tryPacket(config, size, output, stride, attempt % 2 === 1, attempt < 2 ? 7 : reader.end);
    if (left >= 0) return length - (left >> 3);
  }
  for (let channel = 0; channel < i32(config.channels); channel++) output.from(stride * channel).clear(size);
  return 0;
}

export function finishPackets(): void {
  queue.finish();
}
