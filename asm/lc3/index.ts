// The exports of the LC3 module. The bindings have checked every argument.

import { PcmFormat } from '../dsp/pcm';
import { Bytes } from '../memory/views';
import { Decoder } from './decoder';
import { Encoder } from './encoder';
import { Mode } from './mode';
import { prepareResampler } from './pitch-resampler';
import { prepareStages } from './start';

export { readPcm, writePcm } from '../dsp/pcm';
export { allocate, release } from '../memory/heap';

prepareStages();

export function encoderBytes(steps: i32, pcmRateHz: i32): usize {
  return Encoder.bytes(steps, pcmRateHz);
}

/** Returns false when there is no memory for the tables of a new mode. */
export function initEncoder(
  address: usize,
  steps: i32,
  rateHz: i32,
  pcmRateHz: i32,
  highResolution: bool,
): bool {
  const mode = Mode.of(steps, rateHz, highResolution);
  const pcmMode = Mode.of(steps, pcmRateHz, highResolution);
  if (mode === null || pcmMode === null) return false;
  prepareResampler(pcmMode);
  Encoder.init(address, mode, pcmMode);
  return true;
}

export function setPitchAnalysis(encoder: Encoder, enabled: bool): void {
  encoder.analyzesPitch = enabled;
}

export function encode(
  encoder: Encoder,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  bytes: i32,
  output: Bytes,
): void {
  encoder.encode(format, pcm, stride, bytes, output);
}

export function decoderBytes(steps: i32, pcmRateHz: i32, highResolution: bool): usize {
  return Decoder.bytes(steps, pcmRateHz, highResolution);
}

/** Returns false when there is no memory for the tables of a new mode. */
export function initDecoder(
  address: usize,
  steps: i32,
  rateHz: i32,
  pcmRateHz: i32,
  highResolution: bool,
): bool {
  const mode = Mode.of(steps, rateHz, highResolution);
  const pcmMode = Mode.of(steps, pcmRateHz, highResolution);
  if (mode === null || pcmMode === null) return false;
  Decoder.init(address, mode, pcmMode);
  return true;
}

export function decode(
  decoder: Decoder,
  input: Bytes,
  bytes: i32,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
): bool {
  return decoder.decode(input, bytes, format, pcm, stride);
}
