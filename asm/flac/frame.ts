// The samples of a frame whose header has been read (RFC 9639, sections 9.2 and 9.3).

import { reader } from '../entropy/msb-reader';
import { Bytes, Ints } from '../memory/views';
import { LEFT_SIDE, MID_SIDE, SIDE_RIGHT } from './assignments';
import { foldCrc } from './crc';
import { predictNarrow } from './narrow-prediction';
import { writePair } from './stereo';
import { SUBFRAME_BYTES, Subframe } from './subframe';
import { predictWide } from './wide-prediction';

const first = changetype<Subframe>(memory.data(SUBFRAME_BYTES, 16));
const second = changetype<Subframe>(memory.data(SUBFRAME_BYTES, 16));

/** A subframe that has no partner to predict takes the partner's lanes too. */
function predictPair(a: Subframe, b: Subframe, size: i32): void {
  if (a.order === 0) a = b;
  if (b.order === 0) b = a;
  const order = max(a.order, b.order);
  if (order === 0) return;
  if (a.isWide) predictWide(a, b, order, size);
  else predictNarrow(a, b, order, size);
}

/**
 * Decodes `size` integers of each channel. The channels lie `stride` apart in `output`, and each needs room for three
 * more. The bytes are overwritten. Returns false for a frame that is damaged or not whole.
 */
export function decodeFrame(
  bytes: Bytes,
  available: i32,
  headerBytes: i32,
  size: i32,
  assignment: i32,
  bits: i32,
  output: Ints,
  stride: i32,
): bool {
  reader.bytes = bytes;
  reader.position = 8 * headerBytes;
  reader.end = 8 * available;
  first.isWide = second.isWide = bits > 16;
  const channels = assignment >= LEFT_SIDE ? 2 : assignment + 1;
  // The side channel has one more bit.
  const firstBits = bits + i32(assignment === SIDE_RIGHT);
  const secondBits = bits + i32(assignment === LEFT_SIDE || assignment === MID_SIDE);
  for (let channel = 0; channel < channels; channel += 2, output = output.from(2 * stride)) {
    const isPair = channel + 1 < channels;
    if (!first.read(size, firstBits) || (isPair && !second.read(size, secondBits)) || reader.overran)
      return false;
    const other = isPair ? second : first;
    predictPair(first, other, size);
    writePair(first, other, size, assignment, output, isPair ? output.from(stride) : output);
  }
  const length = ((reader.position + 7) >> 3) + 2;
  return length <= available && foldCrc(bytes, length) === 0;
}
