// What every host runs. It needs nothing beyond ECMAScript, and imports nothing later, so a worklet can run it.

import { CeltDecoder, CeltEncoder } from 'timbrel/celt';
import { Lc3Decoder, Lc3Encoder } from 'timbrel/lc3';
import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { OpusDecoder, OpusEncoder } from 'timbrel/opus';
import { QcelpDecoder, QcelpEncoder } from 'timbrel/qcelp';
import { createFrame, frameToRgba, TheoraDecoder, TheoraEncoder } from 'timbrel/theora';
import { VorbisDecoder, VorbisEncoder } from 'timbrel/vorbis';

/** Half a second of a sawtooth in noise. It is all integers, so no minifier can change it. */
export function signal() {
  let state = 1;
  return Int16Array.from({ length: 24000 }, (_, i) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return ((i * 97) % 16384) - 8192 + (state >> 22);
  });
}

/** FNV-1a, and the count of bytes. */
export function hash(arrays) {
  let [sum, count] = [0x811c9dc5, 0];
  for (const { buffer, byteOffset, byteLength } of arrays) {
    for (const byte of new Uint8Array(buffer, byteOffset, byteLength))
      sum = Math.imul(sum ^ byte, 0x01000193);
    count += byteLength;
  }
  return `${count}:${sum >>> 0}`;
}

function video() {
  const format = { width: 64, height: 48 };
  const encoder = new TheoraEncoder({ ...format, frameRate: 25, bitrate: 300000 });
  const decoder = new TheoraDecoder(encoder);
  const pixels = Uint8Array.from(signal(), (x) => 128 + (x >> 7));
  const coded = Array.from(
    { length: 20 },
    (_, i) => encoder.encode(createFrame(format, pixels.subarray(3 * i, 3 * i + 4608))).data,
  );
  return [hash(coded), hash(coded.map((packet) => frameToRgba(decoder.decode(packet))))];
}

export function packets() {
  return [...audio(), ...video()];
}

function audio() {
  const options = { sampleRate: 48000 };
  const guarded = { ...options, protectionMode: 4 };
  const vorbis = new VorbisEncoder(options);
  return [
    [new Lc3Encoder(options), new Lc3Decoder(options)],
    [new Lc3plusEncoder(guarded), new Lc3plusDecoder(guarded)],
    [new OpusEncoder(options), new OpusDecoder(options)],
    [new CeltEncoder({ ...options, bitrate: 40000 }), new CeltDecoder(options)],
    [new QcelpEncoder(), new QcelpDecoder()],
    [vorbis, new VorbisDecoder({ headers: vorbis.headers })],
  ].flatMap(([encoder, decoder]) => {
    const coded = encoder.push(signal());
    return [
      hash(coded),
      hash(coded.map((packet, i) => decoder.decode(encoder !== vorbis && i % 8 > 5 ? null : packet))),
    ];
  });
}
