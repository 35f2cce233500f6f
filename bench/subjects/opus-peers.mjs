// Other Opus packages on npm, each through its fastest call, with the same settings. They run in Node only.

import { createRequire } from 'node:module';
import { framesOf, splitPackets } from '../framing.mjs';

const require = createRequire(import.meta.url);

/**
 * @typedef {{ sampleRate: 16000 | 48000, channels: 1 | 2, bitrate: number, application: 'voip' | 'audio' }} Settings
 * @typedef {(settings: Settings, input: Uint8Array) => Promise<() => void>} Subject
 */

const APPLICATIONS = /** @type {const} */ ({ voip: 2048, audio: 2049 });
const SET_BITRATE = 4002;
const SET_COMPLEXITY = 4010;

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => unknown} code
 */
function each(items, code) {
  return () => {
    for (const item of items) code(item);
  };
}

/** @type {(settings: Settings, input: Uint8Array) => Int16Array[]} */
const frames = ({ sampleRate, channels }, input) => framesOf(input, (sampleRate / 50) * channels);
const asBuffer = (/** @type {ArrayBufferView} */ { buffer, byteOffset, byteLength }) =>
  Buffer.from(buffer, byteOffset, byteLength);

/** @param {Settings} settings */
function opusscript({ sampleRate, channels, bitrate, application }) {
  const codec = new (require('opusscript'))(sampleRate, channels, APPLICATIONS[application]);
  codec.encoderCTL(SET_BITRATE, bitrate);
  codec.encoderCTL(SET_COMPLEXITY, 10);
  return codec;
}

/** @type {Subject} */
export async function encodeOpusscript(settings, input) {
  const codec = opusscript(settings);
  return each(frames(settings, input).map(asBuffer), (frame) =>
    codec.encode(frame, settings.sampleRate / 50),
  );
}

/** @type {Subject} */
export async function decodeOpusscript(settings, input) {
  const codec = opusscript(settings);
  return each(splitPackets(input).map(asBuffer), (packet) => codec.decode(packet));
}

/** @type {Subject} */
export async function encodeLibopusWasm(settings, input) {
  const { createEncoder } = await import('libopus-wasm');
  const encoder = await createEncoder({
    ...settings,
    application: APPLICATIONS[settings.application],
    complexity: 10,
    frameSize: settings.sampleRate / 50,
  });
  return each(frames(settings, input), (frame) => encoder.encode(frame));
}

/** @type {Subject} */
export async function decodeLibopusWasm(settings, input) {
  const decoder = await (await import('libopus-wasm')).createDecoder(settings);
  return each(splitPackets(input), (packet) => decoder.decode(packet));
}

/** @type {Subject} */
export async function encodeEvan(settings, input) {
  const encoder = new (require('@evan/opus/wasm/index.js').Encoder)({
    ...settings,
    sample_rate: settings.sampleRate,
  });
  encoder.ctl(SET_BITRATE, settings.bitrate);
  encoder.ctl(SET_COMPLEXITY, 10);
  return each(frames(settings, input), (frame) => encoder.encode(frame));
}

/** @type {Subject} */
export async function decodeEvan({ sampleRate, channels }, input) {
  const decoder = new (require('@evan/opus/wasm/index.js').Decoder)({ channels, sample_rate: sampleRate });
  return each(splitPackets(input), (packet) => decoder.decode(packet));
}

/** @type {Subject} It gives floats only. */
export async function decodeOpusDecoder({ sampleRate, channels }, input) {
  const decoder = new (await import('opus-decoder')).OpusDecoder({ sampleRate, channels });
  await decoder.ready;
  return each(splitPackets(input), (packet) => decoder.decodeFrame(packet));
}
