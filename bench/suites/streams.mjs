import { audioFor, CODECS } from '../codecs.mjs';
import { gaugeInHost } from '../runners.mjs';

const STREAMS = 1000;

/**
 * A gauge for each direction of each codec.
 * @param {import('../race.mjs').Context} context
 * @param {string} name in bench/subjects/streams.mjs
 * @param {string} title
 * @param {(figures: number[]) => string} describe
 */
function gauges(context, name, title, describe) {
  return CODECS.flatMap((codec) =>
    ['encode', 'decode'].map((direction) => ({
      title: `${codec.label} ${direction}, ${title}`,
      async read() {
        const job = { ...codec, direction, rounds: context.rounds, streams: STREAMS };
        return describe(await gaugeInHost(context, 'streams', name, job, audioFor(context, codec)));
      },
    })),
  );
}

/** @type {import('../race.mjs').Suite} */
export const latency = (context) =>
  gauges(context, 'latency', 'one frame', ([median, tail, collections]) => {
    const times = `${(1000 * median).toFixed(0)} µs in the median, ${(1000 * tail).toFixed(0)} µs at 99.9 %`;
    return collections === undefined ? times : `${times}, ${collections} garbage collections`;
  });

/** @type {import('../race.mjs').Suite} */
export const streams = (context) =>
  gauges(
    context,
    'interleaving',
    `${STREAMS} interleaved streams`,
    ([one, many]) => `${((100 * one) / many).toFixed(0)} % of one stream's throughput`,
  );
