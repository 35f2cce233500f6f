// The Vorbis decoder. A packet needs 16 spare bytes after its end.

import { arena } from '../../memory/arena';
import { Bytes, Floats } from '../../memory/views';
import { prepareGains } from '../gains';
import { Decoder } from './decoder';
import { packet } from './packet';
import { Fault } from './setup';

export { readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';
export { crossfade } from './overlap';

prepareGains();

/** Makes a decoder in `memory` from a setup header, less its signature. */
export function setUp(
  memory: usize,
  bytes: usize,
  header: Bytes,
  length: i32,
  channels: i32,
  shortSize: i32,
  longSize: i32,
): Fault {
  arena.start(memory, bytes);
  packet.start(header, length);
  const fault = arena.take<Decoder>(offsetof<Decoder>()).setUp(channels, shortSize >> 1, longSize >> 1);
  return arena.full ? Fault.NoRoom : fault;
}

/** 1 for a mode with long blocks, 0 for one with short blocks, and -1 if there is no such mode. */
export function modeKind(decoder: Decoder, mode: i32): i32 {
  return mode < decoder.setup.modeCount ? i32(decoder.setup.modes.at(mode).long) : -1;
}

export function reset(decoder: Decoder): void {
  decoder.before = null;
}

/** A packet with no bytes is concealed. */
export function decode(decoder: Decoder, bytes: Bytes, length: i32, output: Floats, step: i32): i32 {
  packet.start(bytes, length);
  return length === 0 ? decoder.conceal(output, step) : decoder.decode(output, step);
}
