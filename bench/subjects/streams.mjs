// Runs in the host. Gauges of the `...Into` calls of any codec in the common shape.

import { framesOf } from '../framing.mjs';

/** @typedef {import('../codecs.mjs').Codec & { direction: string, rounds: number }} Job */

/**
 * `open` makes a stream, which is a function that codes the frame of a given number.
 * @param {Job} job
 * @param {Uint8Array} input
 */
async function prepare({ name, settings, direction }, input) {
  const classes = await import(`timbrel/${name.toLowerCase()}`);
  const encoder = new classes[`${name}Encoder`](settings);
  const frames = framesOf(input, encoder.frameSize * encoder.channels);
  const packets = frames.map((frame) => encoder.encode(frame));
  const [pcm, packet] = [frames[0].slice(), new Uint8Array(encoder.maxPacketBytes)];
  /** @returns {(i: number) => unknown} */
  function open() {
    const codec = new classes[`${name}${direction === 'encode' ? 'En' : 'De'}coder`](settings);
    return direction === 'encode'
      ? (i) => codec.encodeInto(frames[i], packet)
      : (i) => codec.decodeInto(packets[i], pcm);
  }
  return { open, count: frames.length };
}

/**
 * The median and the 99.9th percentile of every frame of every round, and in Node the garbage collections of as
 * many rounds without a clock, which makes garbage itself.
 * @param {Job} job
 * @param {Uint8Array} input
 */
export async function latency(job, input) {
  const { open, count } = await prepare(job, input);
  const code = open();
  const times = new Float64Array(count * job.rounds);
  function untimed() {
    for (let i = 0; i < times.length; i++) code(i % count);
  }
  untimed();
  for (let i = 0; i < times.length; i++) {
    const start = performance.now();
    code(i % count);
    times[i] = performance.now() - start;
  }
  const figures = [0.5, 0.999].map((share) => times.toSorted()[Math.floor(share * times.length)]);
  if (globalThis.process?.release?.name !== 'node' || 'Deno' in globalThis) return figures;
  const profiler = new (await import('node:v8')).GCProfiler();
  profiler.start();
  untimed();
  return [...figures, profiler.stop().statistics.length];
}

/**
 * The best milliseconds for the same frames on one stream, and on many that take turns frame by frame. Each of those
 * goes on where it stopped, and together they cover the audio evenly.
 * @param {Job & { streams: number }} job
 * @param {Uint8Array} input
 */
export async function interleaving(job, input) {
  const { open, count } = await prepare(job, input);
  const turns = Math.ceil(count / job.streams) * 2;
  const [single, many] = [open(), Array.from({ length: job.streams }, open)];
  const best = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let round = 0; round < job.rounds + 2; round++) {
    const first = round * turns;
    const start = performance.now();
    for (let i = 0; i < turns * job.streams; i++) single((first + i) % count);
    const middle = performance.now();
    for (let turn = 0; turn < turns; turn++)
      for (let k = 0; k < job.streams; k++) many[k]((first + k * turns + turn) % count);
    best[0] = Math.min(best[0], middle - start);
    best[1] = Math.min(best[1], performance.now() - middle);
  }
  return best;
}
