// The exports of the LC3plus module. The bindings have checked every argument.

import { PcmFormat } from '../dsp/pcm';
import { Mode } from '../lc3/mode';
import { prepareResampler } from '../lc3/pitch-resampler';
import { prepareStages } from '../lc3/start';
import { aligned, Bytes } from '../memory/views';
import { Decoder, Outcome } from './decoder';
import { Encoder } from './encoder';
import { shareOf, sharesSlot } from './packet';
import { DECODER_HEAD, PacketDecoder, Report } from './packet-decoder';
import { PacketEncoder } from './packet-encoder';
import { Payload } from './payload';
import { prepareChecksums } from './protection/checksums';
import { prepareField } from './protection/field';
import { slot } from './protection/slot';
import { prepareCodebooks } from './short/sns-codebook';

export { readPcm, writePcm } from '../dsp/pcm';
export { allocate, release } from '../memory/heap';
export { modeOf } from './modes';

prepareStages();
prepareField();
prepareChecksums();
prepareCodebooks();

export function encoderBytes(mode: Mode, channels: i32): usize {
  return aligned(offsetof<PacketEncoder>()) + usize(channels) * Encoder.bytes(mode);
}

export function initEncoder(encoder: PacketEncoder, mode: Mode, channels: i32): bool {
  prepareResampler(mode);
  encoder.lay(mode, channels, offsetof<PacketEncoder>(), Encoder.bytes(mode));
  for (let channel = 0; channel < channels; channel++)
    Encoder.init(changetype<usize>(encoder.at(channel)), mode);
  return true;
}

export function setLfe(encoder: PacketEncoder, channel: i32, isLfe: bool): void {
  encoder.at(channel).isLfe = isLfe;
}

export function configure(encoder: PacketEncoder, protection: i32, request: i32, bandwidthHz: i32): void {
  encoder.protection = protection;
  encoder.request = request;
  encoder.bandwidthHz = bandwidthHz;
}

/** The bytes of a packet that are left for audio. */
export function payloadBytes(bytes: i32, channels: i32, protection: i32): i32 {
  if (protection === 0) return bytes;
  const shared = sharesSlot(bytes, channels);
  const slots = shared ? 1 : channels;
  let sum = 0;
  for (let index = 0; index < slots; index++) {
    slot.setSize(shareOf(bytes, slots, index));
    slot.setMode(protection, shared);
    sum += slot.payloadBytes;
  }
  return sum;
}

export function encode(
  encoder: PacketEncoder,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  channelStep: i32,
  bytes: i32,
  lost: bool,
  output: Bytes,
): void {
  encoder.encode(format, pcm, stride, channelStep, bytes, lost, output);
}

export function decoderBytes(mode: Mode, channels: i32): usize {
  return aligned(DECODER_HEAD) + usize(channels) * Decoder.bytes(mode);
}

/** Returns false when there is no memory for the tables of a new mode. */
export function initDecoder(decoder: PacketDecoder, mode: Mode, channels: i32): bool {
  decoder.lay(mode, channels, DECODER_HEAD, Decoder.bytes(mode));
  for (let channel = 0; channel < channels; channel++) {
    if (!Decoder.init(changetype<usize>(decoder.at(channel)), mode)) return false;
  }
  return true;
}

export function reportOf(decoder: PacketDecoder): Report {
  return decoder.report;
}

export function decode(
  decoder: PacketDecoder,
  input: Bytes,
  bytes: i32,
  isProtected: bool,
  isRedundant: bool,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  channelStep: i32,
): Outcome {
  return decoder.decode(input, bytes, isProtected, isRedundant, format, pcm, stride, channelStep);
}

// Nobody calls these two. A second use keeps each from being inlined into its loop over the channels,
// where engines compile it a fifth slower.

export function encodeChannel(
  encoder: Encoder,
  mode: Mode,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  bandwidthHz: i32,
  bytes: i32,
  output: Bytes,
): i32 {
  return encoder.encode(mode, format, pcm, stride, bandwidthHz, bytes, output);
}

export function decodeChannel(
  decoder: Decoder,
  mode: Mode,
  payload: Payload,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
): Outcome {
  return decoder.decode(mode, payload, format, pcm, stride);
}
