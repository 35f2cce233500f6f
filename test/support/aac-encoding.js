// What the tests of the AAC encoder share.

import { AacEncoder } from 'timbrel/aac';
import { range } from './signals.js';

export function encodePlanes(planes, options) {
  const encoder = new AacEncoder({ channels: planes.length, ...options });
  const packets = [...encoder.push(planes), ...encoder.flush()];
  encoder.dispose();
  return { description: encoder.description, delay: encoder.delay, packets };
}

/** The most bits by which any run of packets goes beyond its bitrate, and the most by which one falls short. */
export function bitrateSwing(packets, { bitrate, sampleRate }) {
  let [excess, shortfall, mostExcess, mostShortfall] = [0, 0, 0, 0];
  for (const { length } of packets) {
    const beyond = 8 * length - (bitrate * 1024) / sampleRate;
    [excess, shortfall] = [Math.max(excess + beyond, 0), Math.max(shortfall - beyond, 0)];
    [mostExcess, mostShortfall] = [Math.max(mostExcess, excess), Math.max(mostShortfall, shortfall)];
  }
  return Math.max(mostExcess, mostShortfall);
}

/** The bits that the reservoir may hold. The LFE adds none. */
export const reservoirBits = ({ bitrate, sampleRate, channels }) =>
  6144 * Math.min(channels, 5) - (bitrate * 1024) / sampleRate;

/** Each gives a sample, from a generator of random numbers and the sample's place. */
export const EXTREME_SIGNALS = {
  silence: () => 0,
  'full-scale noise': (random) => (random() < 0.5 ? -1 : 1),
  'a slow square': (_, i) => (i % 400 < 200 ? -1 : 1),
  'a square at half the rate': (_, i) => (i % 2 ? -1 : 1),
  'a constant': () => 1,
  'a sine': (_, i) => Math.sin(i / 7),
  clicks: (_, i) => Number(i % 1777 === 5),
  'bursts of noise': (random, i) => (i % 3000 < 200 ? 2 * random() - 1 : 0),
  'huge values': (random) => 1e38 * (random() - 0.5),
  'tiny values': (random) => 1e-39 * random(),
  'NaN and infinities': (random) => random.pick([NaN, Infinity, -Infinity, 0.1]),
};

export const extremePlanes = (random, signal, channels, length) =>
  range(channels, () => new Float32Array(length).map((_, i) => signal(random, i)));
