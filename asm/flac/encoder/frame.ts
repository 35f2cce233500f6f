// Encodes a frame in two steps, between which the caller writes its header (RFC 9639, section 9).

import { writer } from '../../entropy/msb-writer';
import { Bytes, Ints } from '../../memory/views';
import { LEFT_SIDE, MID_SIDE, SIDE_RIGHT } from '../assignments';
import { foldCrc } from '../crc';
import { cheapestCoupling } from './coupling';
import { effortAt } from './effort';
import { mixPair } from './samples';
import { SUBFRAME_BYTES, Subframe } from './subframe';

const left = changetype<Subframe>(memory.data(SUBFRAME_BYTES, 16));
const right = changetype<Subframe>(memory.data(SUBFRAME_BYTES, 16));
const mid = changetype<Subframe>(memory.data(SUBFRAME_BYTES, 16));
const side = changetype<Subframe>(memory.data(SUBFRAME_BYTES, 16));

/** Looks at a frame of stereo, whose channels lie `stride` integers apart, and returns their assignment. */
export function analyzeStereo(samples: Ints, stride: i32, size: i32, bits: i32, level: i32): i32 {
  const effort = effortAt(level);
  left.samples.copy(samples, size);
  right.samples.copy(samples.from(stride), size);
  mixPair(left.samples, right.samples, size, 1, 1, mid.samples, side.samples);
  const estimated = cheapestCoupling(
    left.start(size, bits, effort),
    right.start(size, bits, effort),
    mid.start(size, bits, effort),
    side.start(size, bits + 1, effort),
  );
  if (!effort.triesCouplings) return estimated;
  return cheapestCoupling(left.tryUsual(), right.tryUsual(), mid.tryUsual(), side.tryUsual());
}

/** Adds the checksum, and returns the frame's length. It uses as many bytes again after the frame. */
function finishFrame(frame: Bytes): i32 {
  const length = writer.finish(frame);
  frame.from(length).copy(frame, length);
  writer.write(foldCrc(frame.from(length), length), 16);
  return length + 2;
}

/** Writes what `analyzeStereo` has looked at after the frame's header, and returns the frame's length. */
export function writeStereo(assignment: i32, frame: Bytes, headerBytes: i32): i32 {
  writer.start(frame.from(headerBytes));
  (assignment === MID_SIDE ? mid : assignment === SIDE_RIGHT ? side : left).write();
  (assignment === MID_SIDE || assignment === LEFT_SIDE ? side : right).write();
  return finishFrame(frame);
}

/** Writes channels that are not coupled after the frame's header, and returns the frame's length. */
export function writeChannels(
  samples: Ints,
  stride: i32,
  channels: i32,
  size: i32,
  bits: i32,
  level: i32,
  frame: Bytes,
  headerBytes: i32,
): i32 {
  writer.start(frame.from(headerBytes));
  for (let channel = 0; channel < channels; channel++) {
    left.samples.copy(samples.from(channel * stride), size);
    left.start(size, bits, effortAt(level));
    left.write();
  }
  return finishFrame(frame);
}
