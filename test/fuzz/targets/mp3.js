// The decoder of MPEG audio, as a class and as the pipeline drives it.

import { createPacketWriter, decodeAudio } from 'timbrel';
import { Mp3Decoder } from 'timbrel/mp3';
import { kilobitsOf, randomFrames } from '../../support/mp3-stream.js';
import { RATES } from '../../support/mp3-tables.js';
import { peakOf, range } from '../../support/signals.js';
import { attempt, insist, withObject } from '../expectations.js';
import { mutate, mutateList, scribble } from '../mutate.js';

/** Mostly keeps the size and the rate of a frame, as others are refused at once. */
function damageFrame(random, frame) {
  if (random() < 0.15) return mutate(random, frame);
  const bytes = Buffer.from(frame);
  const part = bytes.subarray(3, random.pick([40, undefined]));
  if (random() < 0.2) part.set(random.bytes(part.length));
  else if (part.length > 0) scribble(random, part);
  // These bits are the layer and the flag of the checksum.
  if (random() < 0.1) bytes[1] ^= random.int(1, 7);
  return bytes;
}

const insistBounded = (samples = []) => insist(peakOf(samples) <= 8, 'A sample is too loud, or no number.');

async function throughFile(config, packets) {
  const writer = await createPacketWriter(config, { format: 'mka', onWarning() {} });
  for (const [i, data] of packets.entries())
    await attempt(() => writer.write({ data, position: 1152 * i, duration: 1152 }));
  for (const plane of (await decodeAudio(await writer.end())).channelData) insistBounded(plane);
}

export const mp3 = {
  material: (random) =>
    range(150, () => {
      const [layer, sampleRate] = [random.pick([1, 2, 3, 3, 3, 3]), random.pick(RATES)];
      // The lowest bitrates of layers I and II have no room for the allocation, and 640 is in the free format.
      const kilobits = random.pick([...kilobitsOf(layer, sampleRate).slice(layer < 3 ? 3 : 0), 640]);
      const format = {
        layer,
        sampleRate,
        kilobits,
        channels: random.int(1, 2),
        crc: random() < 0.2,
        mixed: random() < 0.3,
      };
      return { layer, sampleRate, frames: randomFrames(random, format, 8).map(({ data }) => data) };
    }),
  async run(random, { layer, sampleRate, frames }, other) {
    const options = { sampleRate, channels: random.int(1, 2) };
    const packets = mutateList(random, [...frames, ...other.frames.slice(5)], damageFrame);
    withObject(
      () => new Mp3Decoder(options),
      (decoder) => {
        for (const packet of packets) {
          if (random() < 0.1) insistBounded(decoder.decode(null, { frames: random.int(0, 3000) }));
          insistBounded(attempt(() => decoder.decode(packet)));
        }
      },
    );
    if (random() < 0.1) await attempt(() => throughFile({ codec: `mp${layer}`, ...options }, packets));
  },
};
