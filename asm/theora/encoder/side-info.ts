// Writes what comes before the tokens of an inter frame: the coded blocks, the modes and the vectors.

import { BitWriter } from '../../entropy/bits';
import { Bytes, Ints } from '../../memory/views';
import { alphabetOf, Mode, PLAIN_SCHEME, partCode, xOf, yOf } from '../modes';
import { mirror } from '../packet';
import { LONG_RUNS, LONGEST_RUN, RunCode, SHORT_RUNS } from '../runs';
import { Stream } from '../stream';

export const writer = changetype<BitWriter>(memory.data(16, 16));

const counts = changetype<Ints>(memory.data(32, 16));
const ranks = changetype<Bytes>(memory.data(8));
const ownAlphabet = changetype<Bytes>(memory.data(8));

/** Highest bit first. */
export function writeNumber(value: i32, bits: i32): void {
  writer.write(mirror(value, bits), bits);
}

/** `count` ones, and a zero unless they are the `most`. */
function writeUnary(count: i32, most: i32): void {
  writer.write((1 << count) - 1, min(count + 1, most));
}

function writeFlags(code: RunCode, flags: Bytes, count: i32): void {
  for (let at = 0, run = LONGEST_RUN; at < count; at += run) {
    if (run === LONGEST_RUN) writer.write(flags[at], 1);
    const most = min(count - at, LONGEST_RUN);
    for (run = 1; run < most && flags[at + run] === flags[at]; ) run++;
    let kind = 0;
    while (kind < code.lastClass && run >= code.least(kind + 1)) kind++;
    writeUnary(kind, code.lastClass);
    writeNumber(run - code.least(kind), code.extraBits(kind));
  }
}

/** `room` has two bytes for each super block and one for each block. */
export function writeCodedBlocks(stream: Stream, room: Bytes): void {
  const layout = stream.layout;
  const count = layout.superBlocks;
  const wholly = room.from(count);
  const single = room.from(2 * count);
  let wholes = 0;
  let singles = 0;
  for (let at = 0, order = layout.order; at < count; at++) {
    const size = i32(layout.sizes[at]);
    let coded = 0;
    for (let i = 0; i < size; i++) {
      single[singles + i] = u8(stream.references[order[i]] !== 0);
      coded += single[singles + i];
    }
    order = order.from(size);
    room[at] = u8(coded > 0 && coded < size);
    if (room[at] !== 0) singles += size;
    else wholly[wholes++] = u8(coded > 0);
  }
  writeFlags(LONG_RUNS, room, count);
  writeFlags(LONG_RUNS, wholly, wholes);
  writeFlags(SHORT_RUNS, single, singles);
}

/** Picks the scheme that takes the fewest bits for `counts`. */
function chooseScheme(): i32 {
  let least = 0;
  for (let mode = 0; mode < 8; mode++) {
    let rank = 0;
    for (let other = 0; other < 8; other++)
      rank += i32(counts[other] > counts[mode] || (counts[other] === counts[mode] && other < mode));
    ownAlphabet[rank] = u8(mode);
    least += 3 * counts[mode];
  }
  let best = PLAIN_SCHEME;
  for (let scheme = 0; scheme < PLAIN_SCHEME; scheme++) {
    const alphabet = scheme === 0 ? ownAlphabet : alphabetOf(scheme);
    let bits = scheme === 0 ? 24 : 0;
    for (let rank = 0; rank < 8; rank++) bits += min(rank + 1, 7) * counts[alphabet[rank]];
    if (bits >= least) continue;
    least = bits;
    best = scheme;
    for (let rank = 0; rank < 8; rank++) ranks[alphabet[rank]] = u8(rank);
  }
  return best;
}

/**
 * `choices` has each macro block's mode above its vector, and is overwritten. `vectors` has room for four of each
 * macro block.
 */
export function writeMotion(stream: Stream, choices: Ints, vectors: Ints): void {
  const layout = stream.layout;
  const pitch = layout.planes.at(0).pitch;
  let modes = 0;
  let count = 0;
  counts.clear(8);
  for (let index = 0; index < layout.macroBlockCount; index++) {
    const mode = choices[index] >> 16;
    if (mode === Mode.Moved || mode === Mode.GoldenMoved) vectors[count++] = choices[index];
    let coded = false;
    for (let i = 0; i < 4; i++) {
      const block = layout.macroBlocks.at(index).luma + (i & 1) + (i >> 1) * pitch;
      if (stream.references[block] === 0) continue;
      coded = true;
      if (mode === Mode.Four) vectors[count++] = stream.vectors[block];
    }
    if (!coded) continue;
    choices[modes++] = mode;
    counts[mode] += 1;
  }
  const scheme = chooseScheme();
  writeNumber(scheme, 3);
  for (let mode = 0; mode < 8 && scheme === 0; mode++) writeNumber(ranks[mode], 3);
  for (let i = 0; i < modes; i++) {
    if (scheme === PLAIN_SCHEME) writeNumber(choices[i], 3);
    else writeUnary(ranks[choices[i]], 7);
  }

  let bits = 0;
  for (let i = 0; i < count; i++)
    bits += (partCode(xOf(vectors[i]), false) + partCode(yOf(vectors[i]), false)) & 255;
  const plain = bits > 12 * count;
  writer.write(u64(plain), 1);
  for (let i = 0; i < 2 * count; i++) {
    const code = partCode((i & 1) === 0 ? xOf(vectors[i >> 1]) : yOf(vectors[i >> 1]), plain);
    writer.write(code >> 8, code & 255);
  }
}
