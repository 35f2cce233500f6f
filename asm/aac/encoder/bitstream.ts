// Writes the elements of a raw data block (ISO/IEC 14496-3, 4.4.2).

import { Book, SCALE_FACTOR_BIAS } from '../codebooks';
import { ElementType } from '../syntax';
import { bitsWritten, write, writeFlag } from './bits';
import { Channel } from './channel';
import { codesOf, FACTOR_BOOK, lengthOfCode } from './codes';
import { Element, MAX_TNS_ORDER } from './element';
import { writeLines } from './lines';
import { UNITY } from './quantize';
import { ANY_FACTOR, lengthBits } from './sections';

/** The energy of noise starts this far below the global gain. Its first difference has 9 bits and a bias. */
const NOISE_OFFSET = 90;
const NOISE_BIAS = 256;
/** A fill element states up to 14 bytes in its header, and up to 255 more in a further byte. */
const SHORT_FILL = 14;
const FILL_BYTE = 0xa5;

function hasLines(book: Book): bool {
  return book !== Book.Zero && book !== Book.Noise;
}

/** ics_info */
function writeWindows(element: Element): void {
  write((element.sequence << 1) | element.shape, 4);
  if (!element.isShort) {
    write(element.sentBands << 1, 7);
    return;
  }
  // Each window but the first has a bit, which is set if it joins the group of the window before.
  let grouping = 0;
  for (let group = 0; group < element.groupCount; group++) {
    const length = element.groupLengths[group];
    grouping = (grouping << length) | ((1 << (length - 1)) - 1);
  }
  write((element.sentBands << 7) | grouping, 11);
}

/** The flag of mid/side. If both channels have noise, it says that they share it. */
function isJoint(element: Element, index: i32): bool {
  const isLeftNoise = element.left.bands.at(index).book === Book.Noise;
  const isNoise = isLeftNoise && element.right.bands.at(index).book === Book.Noise;
  return (isNoise ? element.isCoherent[index] : element.isMidSide[index]) !== 0;
}

function writeMidSide(element: Element): void {
  let count = 0;
  for (let first = 0; first < element.codedBands; first += element.bandCount) {
    for (let place = 0; place < element.sentBands; place++) count += i32(isJoint(element, first + place));
  }
  const isMixed = count > 0 && count < element.groupCount * element.sentBands;
  write(isMixed ? 1 : count > 0 ? 2 : 0, 2);
  for (let first = 0; isMixed && first < element.codedBands; first += element.bandCount) {
    for (let place = 0; place < element.sentBands; place++) writeFlag(isJoint(element, first + place));
  }
}

/** The end of the section that starts at the band `start`. */
function sectionEnd(channel: Channel, start: i32, limit: i32): i32 {
  let end = start + 1;
  while (end < limit && channel.bands.at(end).book === channel.bands.at(start).book) end++;
  return end;
}

/** Writes section_data, or with `isLines` spectral_data. */
function writeSections(element: Element, channel: Channel, isLines: bool): void {
  const width = lengthBits(element);
  const more = (1 << width) - 1;
  for (let first = 0; first < element.codedBands; first += element.bandCount) {
    for (let start = first, end = 0; start < first + element.sentBands; start = end) {
      const book = channel.bands.at(start).book;
      end = sectionEnd(channel, start, first + element.sentBands);
      if (!isLines) {
        write(book, 4);
        for (let left = end - start; left >= 0; left -= more) write(min(left, more), width);
      } else if (hasLines(book)) {
        const line = element.starts[start];
        writeLines(channel.quantized.from(line), element.starts[end] - line, book);
      }
    }
  }
}

function writeDifference(difference: i32): void {
  const entry = codesOf(FACTOR_BOOK)[difference + SCALE_FACTOR_BIAS];
  write(entry >> 5, lengthOfCode(entry));
}

/** The first scale factor, so that its difference takes one bit. */
function globalGainOf(element: Element, channel: Channel): i32 {
  for (let index = 0; index < element.codedBands; index++) {
    const band = channel.bands.at(index);
    if (hasLines(band.book) && band.factor !== ANY_FACTOR) return band.factor;
  }
  return UNITY;
}

function writeFactors(element: Element, channel: Channel, globalGain: i32): void {
  let factor = globalGain;
  let noise = -1;
  for (let index = 0; index < element.codedBands; index++) {
    const band = channel.bands.at(index);
    if (band.book === Book.Noise) {
      if (noise < 0) write(band.noiseEnergy - globalGain + NOISE_OFFSET + NOISE_BIAS, 9);
      else writeDifference(band.noiseEnergy - noise);
      noise = band.noiseEnergy;
    } else if (band.book !== Book.Zero) {
      const next = band.factor === ANY_FACTOR ? factor : band.factor;
      writeDifference(next - factor);
      factor = next;
    }
  }
}

function writeTns(element: Element, channel: Channel): void {
  const isPresent = channel.tnsWindows !== 0 && element.sentBands > element.tnsFirstBand;
  writeFlag(isPresent);
  const isShort = element.isShort;
  for (let window = 0; isPresent && window < element.windows; window++) {
    const order = ((channel.tnsWindows >> window) & 1) * element.tnsOrders[window];
    const indices = element.tnsIndices.from(window * MAX_TNS_ORDER);
    write(i32(order > 0), isShort ? 1 : 2);
    if (order === 0) continue;
    // The coefficients have a resolution of 4 bits, and lose the highest where none of them needs it.
    let isSmall = true;
    for (let m = 0; m < order; m++) isSmall = isSmall && u32(indices[m] + 4) < 8;
    const bits = isSmall ? 3 : 4;
    writeFlag(true);
    write(element.mode.bands.count - element.tnsFirstBand, isShort ? 4 : 6);
    write(order, isShort ? 3 : 5);
    write(i32(isSmall), 2);
    for (let m = 0; m < order; m++) write(indices[m] & ((1 << bits) - 1), bits);
  }
}

/** individual_channel_stream, with no pulses and no gain control. */
function writeChannel(element: Element, channel: Channel): void {
  const globalGain = globalGainOf(element, channel);
  write(globalGain, 8);
  if (!element.isPair) writeWindows(element);
  writeSections(element, channel, false);
  writeFactors(element, channel, globalGain);
  writeFlag(false);
  writeTns(element, channel);
  writeFlag(false);
  writeSections(element, channel, true);
}

export function writeElement(element: Element): void {
  write((element.type << 4) | element.tag, 7);
  if (element.isPair) {
    writeFlag(true);
    writeWindows(element);
    writeMidSide(element);
  }
  for (let c = 0; c < element.channels; c++) writeChannel(element, element.channel(c));
}

/** The bytes of the block if it ended now. */
export function blockBytes(): i32 {
  return (bitsWritten() + 3 + 7) >> 3;
}

/** Ends the block, after fill elements that bring it to exactly `leastBytes` if it is shorter. */
export function endBlock(leastBytes: i32): void {
  while (blockBytes() < leastBytes) {
    const room = (8 * leastBytes - 3 - bitsWritten() - 7) >> 3;
    const bytes = room > SHORT_FILL ? min(room - 1, SHORT_FILL + 255) : room;
    write(ElementType.Fill, 3);
    if (bytes > SHORT_FILL) write((15 << 8) | (bytes - SHORT_FILL), 12);
    else write(bytes, 4);
    // The first byte names the payload as fill data.
    for (let i = 0; i < bytes; i++) write(i === 0 ? 0x10 : FILL_BYTE, 8);
  }
  write(ElementType.End, 3);
}
