// HE-AAC streams with noise as their core and random parameters above it.

import { AacDecoder } from 'timbrel/aac';
import { Bits, bandsOf, FILL, LONG, PAIR, RATES, SINGLE, writeAdts, writeBlock } from './aac-writer.js';
import { StereoWriter } from './ps-writer.js';
import { field, randomHeader, SbrWriter } from './sbr-writer.js';
import { join, range, seeded } from './signals.js';

/** A fill element with an SBR payload. */
export function sbrFill(payload, hasCrc = false) {
  const bits = field(hasCrc ? 14 : 13, 4) + (hasCrc ? field(0, 10) : '') + payload;
  const bytes = bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
  if (bytes.length > 269) throw new Error('The payload is too long for a fill element.');
  return { type: FILL, bytes };
}

/** White noise whose level changes from frame to frame, around `gain`. */
export function noiseElement(random, format, gain = 150) {
  const { size, starts } = bandsOf(format, LONG);
  const channels = range(format.channelConfig, () => {
    const factor = gain + random.int(-4, 4);
    const bands = [starts.slice(1).map(() => ({ book: 5, factor }))];
    return {
      sequence: LONG,
      shape: 0,
      groups: [1],
      globalGain: factor,
      bands,
      values: range(size, () => random.int(-4, 4)),
    };
  });
  return { type: channels.length === 2 ? PAIR : SINGLE, tag: 0, channels, midSide: 0 };
}

/** The AudioSpecificConfig that states SBR, and with `hasStereo` parametric stereo. */
function describe({ sampleRate, channelConfig, frameLength }, outputRate, hasStereo) {
  const [core, output] = [sampleRate, outputRate].map((rate) => RATES.indexOf(rate));
  return new Bits().put(
    5,
    hasStereo ? 29 : 5,
    4,
    core,
    4,
    channelConfig,
    4,
    output,
    5,
    2,
    1,
    frameLength === 960,
    2,
    0,
  ).bytes;
}

/**
 * `rate` is twice the core's. Headers come every `period` frames, with the `fixed` fields, and with `changes` they
 * differ. `stereo` gives the header of parametric stereo for each period. The result has each frame's core element
 * and SBR payload, and `write` makes a packet of such a pair.
 */
export function randomHeStream(seed, options = {}) {
  const { rate = 44100, channels = 1, frameLength = 1024, frames = 20, period = 10 } = options;
  const { fixed, changes, stereo, downsampled, hasCrc, isEven } = options;
  const random = seeded(seed);
  const format = { sampleRate: rate / 2, channelConfig: channels, frameLength };
  const sbrWriter = new SbrWriter(random, { rate, channels, frameLength });
  const stereoWriter = new StereoWriter(random, frameLength / 32);
  let header;
  const payloads = range(frames, (i) => {
    const hasHeader = i % period === 0;
    if (i === 0 || (hasHeader && changes)) header = randomHeader(random, rate, fixed);
    return sbrWriter.write({
      header: hasHeader ? header : undefined,
      stereo: stereo && stereoWriter.write(hasHeader ? stereo(i / period) : undefined),
      isEven: isEven || i === 0,
    });
  });
  const cores = range(frames, () => noiseElement(random, format));
  const write = (core, payload) =>
    writeBlock(format, payload === undefined ? [core] : [core, sbrFill(payload, hasCrc)]);
  return {
    format,
    cores,
    payloads,
    write,
    description: describe(format, downsampled ? rate / 2 : rate, stereo !== undefined),
    packets: cores.map((core, i) => write(core, payloads[i])),
  };
}

export const toAdts = ({ format, packets }) => join(packets.map((packet) => writeAdts(format, [packet])));

/** Two interleaved channels, as other decoders give also for a mono stream, and the packets that were concealed. */
export function decodeHe({ description, packets }) {
  const decoder = new AacDecoder({ description, channels: 2 });
  const concealed = [];
  const frames = packets.map((packet, i) => {
    const samples = decoder.decode(packet);
    if (decoder.concealed) concealed.push(i);
    return samples;
  });
  decoder.dispose();
  return { samples: join(frames), frames, concealed };
}
