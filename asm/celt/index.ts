// The exports of the CELT 0.8.1 module. The bindings have checked every argument.

import { PcmFormat } from '../dsp/pcm';
import { preparePulseCounts } from '../dsp/pulses/pulse-index';
import { Bytes } from '../memory/views';
import { Decoder } from './decoder';
import { Encoder, Prediction } from './encoder/encoder';
import { startFrame } from './frame';
import { Mode } from './mode';
import { Stream } from './stream';

export { readPcm, writePcm } from '../dsp/pcm';
export { allocate, release } from '../memory/heap';

preparePulseCounts();

export function modeBytes(blockSize: i32, shifts: i32): usize {
  return Mode.bytes(blockSize, shifts);
}

/** Returns the number of bands. */
export function initMode(mode: Mode, rate: i32, blockSize: i32, shifts: i32, overlap: i32): i32 {
  mode.init(rate, blockSize, shifts, overlap);
  return mode.bands;
}

export function stateBytes(encodes: bool, mode: Mode, channels: i32): usize {
  return (encodes ? Encoder.ownBytes() : Decoder.ownBytes()) + Stream.bytes(mode, channels);
}

export function initState(state: usize, encodes: bool, mode: Mode, channels: i32): void {
  memory.fill(state, 0, stateBytes(encodes, mode, channels));
  const stream = encodes ? changetype<Encoder>(state).stream : changetype<Decoder>(state).stream;
  stream.mode = mode;
  stream.channels = channels;
  if (encodes) changetype<Encoder>(state).init();
}

/** Reads a frame of the mode's block size times 2^`shift`. `encode` follows. */
export function take(
  encoder: Encoder,
  shift: i32,
  firstBand: i32,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  channelStep: usize,
): void {
  startFrame(encoder.stream.mode, encoder.stream.channels, shift, firstBand);
  encoder.take(format, pcm, stride, channelStep);
}

export function encode(
  encoder: Encoder,
  packet: Bytes,
  capacity: i32,
  rate: i32,
  allowed: Prediction,
  rebuild: bool,
): i32 {
  return encoder.encode(packet, capacity, rate, allowed, rebuild);
}

/** After `encode` with `rebuild`: what the decoder will give. */
export function resynthesize(
  encoder: Encoder,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  channelStep: usize,
): void {
  encoder.stream.give(format, pcm, stride, channelStep);
}

/** A packet of no bytes is concealed. */
export function decode(
  decoder: Decoder,
  shift: i32,
  firstBand: i32,
  packet: Bytes,
  bytes: i32,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  channelStep: usize,
): void {
  startFrame(decoder.stream.mode, decoder.stream.channels, shift, firstBand);
  if (bytes > 0) decoder.decode(packet, bytes);
  else decoder.conceal();
  decoder.stream.give(format, pcm, stride, channelStep);
}
