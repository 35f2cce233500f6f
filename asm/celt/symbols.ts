// The symbols of a packet. Each function writes the value that it is given, or ignores that and reads one, and
// returns the value either way. So the syntax is written once for both directions.

import { BitWriter } from '../entropy/bits';
import { RangeDecoder } from '../entropy/range-decoder';
import { RangeEncoder } from '../entropy/range-encoder';
import { Bytes } from '../memory/views';

const decoder = changetype<RangeDecoder>(memory.data(offsetof<RangeDecoder>(), 8));
const encoder = changetype<RangeEncoder>(memory.data(offsetof<RangeEncoder>(), 8));
const rawWriter = changetype<BitWriter>(memory.data(offsetof<BitWriter>(), 8));
/** No line takes more than 16 bits, and no energy more than 8. */
const rawBytes = changetype<Bytes>(memory.data(8192));

export let encoding = false;

export function startReading(packet: Bytes, length: i32): void {
  encoding = false;
  decoder.start(packet, length);
}

export function startWriting(packet: Bytes, capacity: i32): void {
  encoding = true;
  rawWriter.start(rawBytes);
  encoder.start(packet, capacity, rawWriter);
}

export function finishWriting(length: i32): void {
  encoder.finish(length);
}

/** Rounded up. */
export function usedBits(): i32 {
  return encoding ? encoder.totalBits - 32 + clz(encoder.range) : decoder.totalBits - 32 + clz(decoder.range);
}

export function usedEighths(): i32 {
  const range = encoding ? encoder.range : decoder.range;
  let mantissa = range >> (16 - clz(range));
  let fraction = 0;
  for (let i = 0; i < 3; i++) {
    mantissa = (mantissa * mantissa) >> 15;
    const bit = mantissa >> 16;
    fraction = 2 * fraction + bit;
    mantissa >>= bit;
  }
  return 8 * usedBits() - fraction;
}

/** Up to eight raw bits. */
export function codeBits(value: u32, count: i32): u32 {
  if (!encoding) return decoder.decodeRaw(count);
  encoder.encodeRaw(value, count);
  return value;
}

/** A bit that is 1 with the probability `share` / 2^16. */
export function codeRareBit(bit: i32, share: u32): i32 {
  if (!encoding) return decoder.decodeRareBit(share);
  encoder.encodeRareBit(bit, share);
  return bit;
}

function codeInterval(low: u32, size: u32, total: u32): void {
  if (encoding) encoder.encode(low, low + size, total);
  else decoder.take(low, low + size, total);
}

/** A number below `total`. All but its top eight bits are raw, and go in bytes from the highest. */
export function codeUniform(value: u32, total: u32): u32 {
  let rest = max(24 - i32(clz(total - 1)), 0);
  const tops = ((total - 1) >> rest) + 1;
  let result = encoding ? value >> rest : decoder.locate(tops);
  codeInterval(result, 1, tops);
  while (rest > 0) {
    const count = min(rest, 8);
    rest -= count;
    result = (result << count) | codeBits((value >> rest) & ((1 << count) - 1), count);
  }
  return min(result, total - 1);
}

function triangle(side: i32): i32 {
  return (side * (side + 1)) >> 1;
}

/** The side of the largest triangle of no more than `area`. */
function sideOf(area: i32): i32 {
  return (i32(sqrt<f64>(f64(8 * area + 1))) - 1) >> 1;
}

/** A number from 0 to 2 `middle`, whose weight is 1 at the ends and rises by 1 with each step to the middle. */
export function codeTriangular(value: i32, middle: i32): i32 {
  const total = (middle + 1) * (middle + 1);
  if (!encoding) {
    const place = i32(decoder.locate(total));
    value = place < triangle(middle + 1) ? sideOf(place) : 2 * middle - sideOf(total - 1 - place);
  }
  const weight = middle + 1 - abs(value - middle);
  codeInterval(value <= middle ? triangle(value) : total - triangle(weight), weight, total);
  return value;
}

/** An integer whose weight falls by `decay` / 2^14 with each step from 0. One too large to code becomes the largest. */
export function codeLaplace(value: i32, decay: i32): i32 {
  const total = 1 << 15;
  let weight = ((total * (16384 - decay)) / (16384 + decay)) & ~1;
  const place = encoding ? 0 : i32(decoder.locate(total));
  let low = 0;
  let magnitude = 0;
  // Each magnitude but 0 has the interval of its positive value, and then that of its negative one.
  for (
    let end = weight;
    end < total && (encoding ? magnitude < abs(value) : place >= end);
    end += 2 * weight
  ) {
    low = end;
    weight = max((weight * decay) >> 14, 1);
    magnitude++;
  }
  const negative = magnitude > 0 && (encoding ? value < 0 : place >= low + weight);
  codeInterval(negative ? low + weight : low, weight, total);
  return negative ? -magnitude : magnitude;
}
