// The AAC encoder, with random settings and extreme signals. Every packet has to decode, and to keep to the reservoir.

import { AacDecoder, AacEncoder } from 'timbrel/aac';
import { bitrateSwing, EXTREME_SIGNALS, extremePlanes, reservoirBits } from '../../support/aac-encoding.js';
import { RATES } from '../../support/aac-writer.js';
import { range } from '../../support/signals.js';
import { insist, insistFinite, withObject } from '../expectations.js';
import { sound } from '../material.js';
import { skewed } from '../mutate.js';

function randomOptions(random) {
  const [sampleRate, channels] = [random.pick(RATES), random.pick([1, 2, 2, random.int(1, 6)])];
  const bitrate = Math.round((sampleRate * Math.min(channels, 5) * 50 ** random()) / 8);
  const lowpassHz = random() < 0.3 ? 1000 + skewed(random, 50_000) : undefined;
  return { sampleRate, channels, lowpassHz, ...(random() < 0.3 ? { quality: 10 * random() } : { bitrate }) };
}

/** Each channel has a signal and a level of its own, or those of the first. */
function randomPlanes(random, { sampleRate, channels }) {
  const length = random.int(1, 4000);
  const planes = range(channels, () => {
    const signal = random.pick(Object.values(EXTREME_SIGNALS));
    const [plane] =
      random() < 0.3 ? sound(random, { sampleRate }, length) : extremePlanes(random, signal, 1, length);
    const gain = random.pick([1, 1, -1, 1000, 2 ** -random.int(0, 40)]);
    return plane.map((x) => gain * x);
  });
  return planes.map((plane) => (random() < 0.3 ? planes[0] : plane));
}

export const aacEncoder = {
  material: () => [undefined],
  run(random) {
    const options = randomOptions(random);
    withObject(
      () => new AacEncoder(options),
      (encoder) => {
        const packets = range(random.int(1, 5), () => encoder.push(randomPlanes(random, options))).flat();
        packets.push(...encoder.flush());
        const isHeld = !options.bitrate || bitrateSwing(packets, options) <= reservoirBits(options) + 8;
        insist(isHeld, 'The packets do not keep to the reservoir.');
        withObject(
          () => new AacDecoder({ description: encoder.description }),
          (decoder) => {
            for (const packet of packets) {
              insist(packet.length <= encoder.maxPacketBytes, 'A packet is too long.');
              insistFinite(decoder.decode(packet));
              insist(!decoder.concealed, `A packet is damaged, with ${JSON.stringify(options)}.`);
            }
          },
        );
      },
    );
  },
};
