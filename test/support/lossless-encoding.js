// Signals that are hard for a lossless encoder, and a round trip through the classes.

import { AlacDecoder, AlacEncoder } from 'timbrel/alac';
import { FlacDecoder, FlacEncoder } from 'timbrel/flac';
import { integers, toFloats } from './lossless.js';
import { range } from './signals.js';

export const CODECS = { flac: [FlacEncoder, FlacDecoder], alac: [AlacEncoder, AlacDecoder] };

/** Each gives the sample at a position, as an integer from -top to top - 1. */
export const EXTREMES = {
  silence: () => () => 0,
  'the lowest value': (top) => () => -top,
  'full-scale noise': (top, random) => () => random.int(-top, top - 1),
  'the highest frequency': (top) => (i) => (i % 2 ? top - 1 : -top),
  'random extremes': (top, random) => () => random.pick([-top, top - 1]),
  'rare clicks': (top, random) => () => (random() < 0.002 ? random.pick([-top, top - 1]) : 0),
  'a slow sine': (top) => (i) => Math.round((top - 1) * Math.sin(i / 300)) + 0,
  'a sine that ends in a jump': (top) => (i) =>
    i % 4096 > 4090 ? -top : Math.round((top - 1) * Math.sin(i / 9)) + 0,
  'a sawtooth': (top) => (i) => ((i * 37) % (2 * top)) - top,
  'two bits in use': (top, random) => () => (random.int(-2, 1) * top) / 2,
  'the faintest noise': (_, random) => () => random.int(-1, 1),
};

/** Channels of extreme or mixed signals. Some repeat or mirror the one before, which makes a side of 0 or of full scale. */
export function hardPlanes(random, { bits, channels }, length) {
  const top = 2 ** (bits - 1);
  let last;
  return range(channels, () => {
    if (last && random() < 0.4) last = random() < 0.5 ? last : last.map((x) => -1 - x);
    else if (random() < 0.4) last = integers(random, bits, length).map((x) => Math.max(x, -top));
    else last = range(length, random.pick(Object.values(EXTREMES))(top, random));
    return toFloats(last, bits);
  });
}

/** Returns the packets, the description after the end, and the interleaved samples that the decoder gives. */
export function roundTrip(codec, options, planes) {
  const [Encoder, Decoder] = CODECS[codec];
  const encoder = new Encoder(options);
  const packets = [...encoder.push(planes), ...encoder.flush()];
  const { description, maxPacketBytes } = encoder;
  const decoder = new Decoder({ description });
  const samples = new Float32Array(planes.length * (planes[0].length + decoder.maxFrameSize));
  let length = 0;
  for (const packet of packets)
    length += planes.length * decoder.decodeInto(packet, samples.subarray(length));
  encoder.dispose();
  decoder.dispose();
  return { packets, description, maxPacketBytes, samples: samples.subarray(0, length) };
}
