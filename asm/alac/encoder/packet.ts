// Writes a packet: an element for each channel or pair of channels, and an end tag.

import { writer } from '../../entropy/msb-writer';
import { LEFT_SIDE, MID_SIDE } from '../../flac/assignments';
import { cheapestCoupling, LEFT_RIGHT } from '../../flac/encoder/coupling';
import { MAX_BLOCK, mixPair } from '../../flac/encoder/samples';
import { Bytes, Ints } from '../../memory/views';
import { placeOf, Tag } from '../config';
import { CHANNEL_BYTES, Channel } from './channel';

/** For each number of channels, a bit for each channel of a packet that starts a pair. */
const PAIRS = changetype<Bytes>(memory.data<u8>([0, 0b1, 0b10, 0b10, 0b1010, 0b1010, 0b1010, 0b101010]));
/** The weight of the side in the first channel of a pair counts in 1/64. */
const MIX_SHIFT = 6;

const left = changetype<Channel>(memory.data(CHANNEL_BYTES, 16));
const right = changetype<Channel>(memory.data(CHANNEL_BYTES, 16));
const mix = changetype<Channel>(memory.data(CHANNEL_BYTES, 16));
const side = changetype<Channel>(memory.data(CHANNEL_BYTES, 16));

/** One channel of a packet, or a pair. */
@unmanaged
class Element {
  first: Ints;
  second: Ints;
  isPair: bool;
  /** How many elements of its kind come before it. */
  instance: i32;
  size: i32;
  bits: i32;

  writeHeader(lowBytes: i32, isVerbatim: bool): void {
    const statesSize = this.size !== MAX_BLOCK;
    writer.write(this.isPair ? Tag.Pair : Tag.Single, 3);
    writer.write((this.instance << 16) | (i32(statesSize) << 3) | (lowBytes << 1) | i32(isVerbatim), 20);
    if (statesSize) writer.write(this.size, 32);
  }

  /** Writes the lowest `bits` of the samples as they are, interleaved. */
  writePlain(bits: i32): void {
    for (let i = 0; i < this.size; i++) {
      writer.write(this.first[i], bits);
      if (this.isPair) writer.write(this.second[i], bits);
    }
  }

  /** Gives a channel the samples without their `lowBits`, and returns its estimate. */
  load(channel: Channel, samples: Ints, lowBits: i32): f64 {
    for (let i = 0; i < this.size; i += 4) channel.samples.setVec(i, i32x4.shr_s(samples.vec(i), lowBits));
    return channel.analyze(this.size);
  }

  /** Returns the weight of the side in `mix`, or 0 if the pair is better left as it is. */
  mixWeight(leftBits: f64, rightBits: f64): i32 {
    const size = this.size;
    mixPair(left.samples, right.samples, size, 1, 1, mix.samples, side.samples);
    const coupling = cheapestCoupling(leftBits, rightBits, mix.analyze(size), side.analyze(size));
    if (coupling === LEFT_RIGHT) return 0;
    if (coupling === MID_SIDE) return 1 << (MIX_SHIFT - 1);
    // No weight gives the right channel itself, but the least one comes close.
    const weight = coupling === LEFT_SIDE ? 1 << MIX_SHIFT : 1;
    mixPair(left.samples, right.samples, size, weight, MIX_SHIFT, mix.samples, side.samples);
    mix.analyze(size);
    return weight;
  }

  /** Returns false if the samples cannot be written so. */
  writePredicted(): bool {
    // The low byte of 24 bits is stored as it is, which keeps the sums of the prediction within 32 bits.
    const lowBits = this.bits === 24 ? 8 : 0;
    const isPair = this.isPair;
    const leftBits = this.load(left, this.first, lowBits);
    const weight = isPair ? this.mixWeight(leftBits, this.load(right, this.second, lowBits)) : 0;
    const first = weight === 0 ? left : mix;
    const second = weight === 0 ? right : side;
    this.writeHeader(lowBits >> 3, false);
    writer.write(weight === 0 ? 0 : (MIX_SHIFT << 8) | weight, 16);
    first.writeHeader();
    if (isPair) second.writeHeader();
    if (lowBits > 0) this.writePlain(lowBits);
    const bits = this.bits - lowBits + i32(isPair);
    return first.writeSamples(this.size, bits) && (!isPair || second.writeSamples(this.size, bits));
  }

  write(packet: Bytes): void {
    const start = writer.bitsSince(packet);
    this.writeHeader(0, true);
    const verbatimEnd = writer.bitsSince(packet) + ((this.size * this.bits) << i32(this.isPair));
    writer.rewind(packet, start);
    if (this.writePredicted() && writer.bitsSince(packet) < verbatimEnd) return;
    writer.rewind(packet, start);
    this.writeHeader(0, true);
    this.writePlain(this.bits);
  }
}

const element = changetype<Element>(memory.data(32, 16));

/**
 * Encodes `size` integers of each channel, which lie `stride` apart in WAV order, and returns the packet's length. An
 * attempt that is given up may take four times the bytes of the samples.
 */
export function writePacket(
  samples: Ints,
  stride: i32,
  channels: i32,
  size: i32,
  bits: i32,
  packet: Bytes,
): i32 {
  writer.start(packet);
  element.size = size;
  element.bits = bits;
  for (let channel = 0, pairs = 0; channel < channels; channel++) {
    element.isPair = ((PAIRS[channels - 1] >> u8(channel)) & 1) !== 0;
    element.instance = element.isPair ? pairs++ : channel - 2 * pairs;
    element.first = samples.from(stride * placeOf(channel, channels));
    if (element.isPair) element.second = samples.from(stride * placeOf(++channel, channels));
    element.write(packet);
  }
  writer.write(Tag.End, 3);
  return writer.finish(packet);
}
