// The AAC-LC encoder.

import { clipPcm, PcmFormat, readPcm } from '../../dsp/pcm';
import { Bytes } from '../../memory/views';
import { ElementType, MAX_LINES } from '../syntax';
import { Transforms } from '../transforms';
import { block } from './bits';
import { Channel, DELAY } from './channel';
import { prepareCodes } from './codes';
import { Element } from './element';
import { Encoder } from './encoder';
import { prepareFilterBank } from './filter-bank';
import { prepareMultipliers } from './quantize';
import { CHANNEL_BITS } from './reservoir';
import { prepareDifferences } from './scale-factors';
import { prepareTns } from './tns';
import { prepareSettings } from './tuning';

export { readPcm, writePcm } from '../../dsp/pcm';
export { allocate, release } from '../../memory/heap';
export { extrapolate } from '../../opus/extrapolate';

/** Floats are clipped 2 dB above full scale. Louder noise, coded coarsely, has peaks that a decoder takes for damage. */
const LOUDEST: f32 = 1.25;

prepareSettings();
prepareFilterBank();
prepareCodes();
prepareDifferences();
prepareMultipliers();
prepareTns();

export function encoderBytes(channels: i32): i32 {
  return Encoder.bytes(channels);
}

/** Starts a stream, whose elements have to be added at once. Returns false when there is no room. */
export function start(encoder: Encoder, sampleRate: i32, channels: i32): bool {
  const transforms = Transforms.of(MAX_LINES);
  if (transforms !== null) encoder.start(sampleRate, channels, transforms);
  return transforms !== null;
}

/** The places are those of the element's channels in the input. Only a pair has the second. */
export function addElement(encoder: Encoder, type: ElementType, leftPlace: i32, rightPlace: i32): void {
  const element = Element.create(type);
  element.leftPlace = leftPlace;
  element.rightPlace = rightPlace;
  for (let i = 0; i < encoder.elementCount; i++) element.tag += i32(encoder.elements[i].type === type);
  encoder.elements[encoder.elementCount++] = element;
  if (type !== ElementType.LowFrequency) encoder.reservoir.bufferBits += CHANNEL_BITS * element.channels;
}

function readChannel(channel: Channel, format: PcmFormat, pcm: usize, stride: i32): void {
  const fresh = channel.samples.from(DELAY);
  channel.samples.copy(channel.samples.from(MAX_LINES), DELAY);
  readPcm(format, pcm, stride, MAX_LINES, fresh, 1);
  clipPcm(fresh, MAX_LINES, fresh, LOUDEST);
}

/** Takes the samples of the next frame. The channels start `channelStep` bytes apart. */
export function readFrame(
  encoder: Encoder,
  format: PcmFormat,
  pcm: usize,
  stride: i32,
  channelStep: i32,
): void {
  for (let i = 0; i < encoder.elementCount; i++) {
    const element = encoder.elements[i];
    readChannel(element.left, format, pcm + element.leftPlace * channelStep, stride);
    if (element.isPair) readChannel(element.right, format, pcm + element.rightPlace * channelStep, stride);
  }
}

/** Writes the frame's raw data block, and returns its length. With a `bitrate` of 0, the noise is at `level`. */
export function encode(encoder: Encoder, bitrate: i32, level: f32, lowpassHz: f32, output: Bytes): i32 {
  encoder.lowpassHz = lowpassHz;
  const bytes = bitrate > 0 ? encoder.encodeAtBitrate(bitrate) : encoder.encodeAtLevel(level);
  output.copy(block, bytes);
  return bytes;
}
