// The exports of the QCELP module. The bindings have checked every argument.

import { PcmFormat } from '../dsp/pcm';
import { preload } from '../memory/preload';
import { Bytes } from '../memory/views';
import { Decoder } from './decoder';
import { Encoder, prepareEncoding } from './encoder/encoder';
import { prepareEnvelope } from './envelope';
import { prepareCodebooks } from './excitation';
import { Rate } from './frame';
import { prepareGains } from './gains';
import { preparePostFilter } from './post-filter';
import { preparePredictors } from './predictors';

export { readPcm, writePcm } from '../dsp/pcm';
export { allocate, release } from '../memory/heap';

prepareEnvelope();
preparePredictors();
prepareGains();
prepareCodebooks();
preparePostFilter();
prepareEncoding();

export function encoderBytes(): usize {
  return Encoder.bytes();
}

export function initEncoder(encoder: Encoder): void {
  encoder.init();
}

/** `packet` has room for 36 bytes. Returns its length. */
export function encode(
  encoder: Encoder,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  mode: i32,
  least: Rate,
  most: Rate,
  packet: Bytes,
): i32 {
  encoder.take(format, pcm, stride);
  return encoder.encode(mode, least, most, packet);
}

export function decoderBytes(): usize {
  return Decoder.bytes();
}

export function initDecoder(decoder: Decoder): void {
  decoder.init();
}

/** Returns the rate that the frame was taken as, which for a damaged one is that of an erasure. */
export function decode(
  decoder: Decoder,
  rate: Rate,
  packet: Bytes,
  pitchFilter: bool,
  postFilter: bool,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
): Rate {
  preload(changetype<usize>(decoder), Decoder.bytes());
  decoder.usesPitchFilter = pitchFilter;
  decoder.usesPostFilter = postFilter;
  return decoder.decode(rate, packet, format, pcm, stride);
}
