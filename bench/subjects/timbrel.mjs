import { Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { framesOf, splitPackets } from '../framing.mjs';

/**
 * @param {Lc3Encoder | OpusEncoder} encoder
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
 * @param {Lc3Decoder | OpusDecoder} decoder
 * @param {Uint8Array} input
 */
function decoding(decoder, input) {
  const packets = splitPackets(input);
  const pcm = new Int16Array(5760 * decoder.channels);
  return () => {
    for (const packet of packets) decoder.decodeInto(packet, pcm);
  };
}

/** @type {(settings: import('timbrel/lc3').Lc3Options, input: Uint8Array) => () => void} */
export const encodeLc3 = (settings, input) => encoding(new Lc3Encoder(settings), input);

/** @type {typeof encodeLc3} */
export const decodeLc3 = (settings, input) => decoding(new Lc3Decoder(settings), input);

/** @type {(settings: import('timbrel/opus').OpusEncoderOptions, input: Uint8Array) => () => void} */
export const encodeOpus = (settings, input) => encoding(new OpusEncoder(settings), input);

/** @type {typeof encodeOpus} */
export const decodeOpus = (settings, input) => decoding(new OpusDecoder(settings), input);
