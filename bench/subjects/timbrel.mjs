import { decodeAudio, encodeAudio } from 'timbrel';
import { AacEncoder } from 'timbrel/aac';
import { CeltDecoder, CeltEncoder } from 'timbrel/celt';
import { Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { Mp3Encoder } from 'timbrel/mp3';
import { OggDemuxer, OggPageReader } from 'timbrel/ogg';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpEncoder } from 'timbrel/qcelp';
import { Resampler } from 'timbrel/resample';
import { decodeWav } from 'timbrel/wav';
import { framesOf, splitPackets, stereoPlanes } from '../framing.mjs';

/**
 * @param {AacEncoder | Lc3Encoder | Lc3plusEncoder | Mp3Encoder | OpusEncoder | CeltEncoder | QcelpEncoder} encoder
 * @param {Uint8Array} input
 */
function encoding(encoder, input) {
  const frames = framesOf(input, encoder.frameSize * encoder.channels);
  const packet = new Uint8Array(encoder.maxPacketBytes);
  return () => {
    for (const frame of frames) encoder.encodeInto(frame, packet);
  };
}

/**
 * @param {Lc3Decoder | Lc3plusDecoder | OpusDecoder | CeltDecoder} decoder
 * @param {Uint8Array} input
 */
function decoding(decoder, input) {
  const packets = splitPackets(input);
  const pcm = new Int16Array(5760 * decoder.channels);
  return () => {
    for (const packet of packets) decoder.decodeInto(packet, pcm);
  };
}

/** @type {(settings: import('timbrel/aac').AacEncoderOptions, input: Uint8Array) => () => void} */
export const encodeAac = (settings, input) => encoding(new AacEncoder(settings), input);

/** @type {(settings: import('timbrel/lc3').Lc3Options, input: Uint8Array) => () => void} */
export const encodeLc3 = (settings, input) => encoding(new Lc3Encoder(settings), input);

/** @type {typeof encodeLc3} */
export const decodeLc3 = (settings, input) => decoding(new Lc3Decoder(settings), input);

/** @type {(settings: import('timbrel/lc3plus').Lc3plusOptions, input: Uint8Array) => () => void} */
export const encodeLc3plus = (settings, input) => encoding(new Lc3plusEncoder(settings), input);

/** @type {typeof encodeLc3plus} */
export const decodeLc3plus = (settings, input) => decoding(new Lc3plusDecoder(settings), input);

/** @type {(settings: import('timbrel/mp3').Mp3EncoderOptions, input: Uint8Array) => () => void} */
export const encodeMp3 = (settings, input) => encoding(new Mp3Encoder(settings), input);

/** @type {(settings: import('timbrel/opus').OpusEncoderOptions, input: Uint8Array) => () => void} */
export const encodeOpus = (settings, input) => encoding(new OpusEncoder(settings), input);

/** @type {typeof encodeOpus} */
export const decodeOpus = (settings, input) => decoding(new OpusDecoder(settings), input);

/** @type {(settings: import('timbrel/celt').CeltEncoderOptions, input: Uint8Array) => () => void} */
export const encodeCelt = (settings, input) => encoding(new CeltEncoder(settings), input);

/** @type {typeof encodeCelt} */
export const decodeCelt = (settings, input) => decoding(new CeltDecoder(settings), input);

/** @type {(settings: object, input: Uint8Array) => () => void} */
export const encodeQcelp = (settings, input) => encoding(new QcelpEncoder(settings), input);

/** @type {(settings: { unit: string }, input: Uint8Array) => () => void} */
export const readOgg =
  ({ unit }, input) =>
  () => {
    const reader = unit === 'pages' ? new OggPageReader() : new OggDemuxer();
    for (let at = 0; at < input.length; at += 65536) reader.push(input.subarray(at, at + 65536));
  };

/** @type {(settings: import('timbrel/resample').ResamplerOptions, input: Uint8Array) => () => void} */
export function resample(settings, input) {
  const chunks = framesOf(input, 8192);
  const resampler = new Resampler(settings);
  const target = [new Float32Array(16384), new Float32Array(16384)];
  return () => {
    for (const chunk of chunks) resampler.pushInto(chunk, target);
    resampler.flush();
  };
}

/** @type {(settings: { sampleRate: number, quality: number }, input: Uint8Array) => () => unknown} */
export function encodeVorbis({ sampleRate, quality }, input) {
  return () => encodeAudio({ sampleRate, channelData: stereoPlanes(input) }, { format: 'vorbis', quality });
}

/** @type {(options: import('timbrel').EncodeOptions, wav: Uint8Array) => () => unknown} */
export function encodeLossless(options, wav) {
  const audio = decodeWav(wav);
  return () => encodeAudio(audio, options);
}

/** @type {(settings: object, input: Uint8Array) => () => unknown} */
export const decodeFile = (_settings, input) => () => decodeAudio(input);

export const decodeVorbis = decodeFile;
