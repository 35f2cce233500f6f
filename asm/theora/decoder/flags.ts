// Which blocks are coded, and with which of the frame's quantisers (sections 7.3 and 7.6).

import { Bytes } from '../../memory/views';
import { Reference } from '../modes';
import { mirror, packet } from '../packet';
import { LONG_RUNS, LONGEST_RUN, RunCode, SHORT_RUNS } from '../runs';
import { Stream } from '../stream';

/** Reads `count` flags into bytes, with 16 to spare. Returns how many are set, or -1 if a run is too long. */
function readFlags(code: RunCode, flags: Bytes, count: i32): i32 {
  let set = 0;
  let at = 0;
  for (let flag = 0, run = LONGEST_RUN; at < count; at += run) {
    flag = run === LONGEST_RUN ? packet.read(1) : flag ^ 1;
    const bits = packet.peek();
    const kind = min(ctz(~bits), code.lastClass);
    const prefix = min(kind + 1, code.lastClass);
    run = code.least(kind) + mirror(bits >>> prefix, code.extraBits(kind));
    packet.position += prefix + code.extraBits(kind);
    if (at + run > count) return -1;
    const same = i8x16.splat(i8(flag));
    for (let i = 0; i < run; i += 16) flags.setVec(at + i, same);
    set += flag * run;
  }
  return set;
}

export function codeAllBlocks(stream: Stream): void {
  const layout = stream.layout;
  stream.coded.copy(layout.order, layout.blocks);
  stream.bounds[0] = 0;
  for (let index = 0; index < 3; index++) {
    const plane = layout.planes.at(index);
    stream.bounds[index + 1] = stream.bounds[index] + plane.blocks;
    for (let row = 0; row < plane.rows; row++)
      memory.fill(
        stream.references.from(plane.firstBlock + row * plane.pitch).address,
        u8(Reference.Grey),
        plane.columns,
      );
  }
}

/** `room` has two bytes for each super block and one for each block. Returns whether the flags are sound. */
export function readCodedBlocks(stream: Stream, room: Bytes): bool {
  const layout = stream.layout;
  const count = layout.superBlocks;
  const sizes = layout.sizes;
  const partly = room;
  let wholly = room.from(count);
  let single = room.from(2 * count);
  const mixed = readFlags(LONG_RUNS, partly, count);
  if (mixed < 0 || readFlags(LONG_RUNS, wholly, count - mixed) < 0) return false;
  let singles = 0;
  for (let i = 0; i < count; i++) singles += i32(partly[i]) * sizes[i];
  if (readFlags(SHORT_RUNS, single, singles) < 0) return false;

  const coded = stream.coded;
  let order = layout.order;
  let total = 0;
  stream.bounds[0] = 0;
  for (let index = 0, at = 0; index < 3; index++) {
    for (const end = at + layout.planes.at(index).superBlocks; at < end; at++) {
      const size = i32(sizes[at]);
      if (partly[at] !== 0) {
        for (let i = 0; i < size; i++) {
          coded[total] = order[i];
          total += single[i];
        }
        single = single.from(size);
      } else {
        for (let i = 0; i < 16; i += 4) coded.setVec(total + i, order.vec(i));
        total += size * wholly[0];
        wholly = wholly.from(1);
      }
      order = order.from(size);
    }
    stream.bounds[index + 1] = total;
  }
  const references = stream.references;
  for (let i = 0; i < total; i++) references[coded[i]] = u8(Reference.Previous);
  return true;
}

/** Gives each of `count` coded blocks its place in the frame's list of `quantizers`. */
export function readChoices(choices: Bytes, count: i32, quantizers: i32, room: Bytes): bool {
  if (quantizers === 1) choices.clear(count);
  const later = quantizers > 1 ? readFlags(LONG_RUNS, choices, count) : 0;
  if (later < 0 || quantizers < 3) return later >= 0;
  if (readFlags(LONG_RUNS, room, later) < 0) return false;
  for (let i = 0, at = 0; i < count; i++) {
    const choice = i32(choices[i]);
    choices[i] = u8(choice + (choice & room[at]));
    at += choice;
  }
  return true;
}
