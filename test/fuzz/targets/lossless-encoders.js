// The FLAC and ALAC encoders, with random settings and extreme signals. Every sample has to come back.

import { hardPlanes, roundTrip } from '../../support/lossless-encoding.js';
import { interleave } from '../../support/signals.js';
import { attempt, insist } from '../expectations.js';

export const losslessEncoders = {
  material: () => [undefined],
  run(random) {
    const codec = random.pick(['flac', 'alac']);
    const bits = random.pick(codec === 'flac' ? [16, 24, random.int(4, 24)] : [16, 20, 24]);
    const options = {
      sampleRate: random.pick([44100, random.int(1, 2 ** 20 - 1)]),
      channels: random.pick([1, 2, 2, random.int(3, 8)]),
      bits,
      ...(codec === 'flac' && { compressionLevel: random.int(0, 8) }),
    };
    const length = random.pick([random.int(1, 40), 16 * random.int(1, 256), random.int(1, 9000), 4096]);
    const planes = hardPlanes(random, options, length);
    const { packets, maxPacketBytes, samples } = attempt(() => roundTrip(codec, options, planes));
    const expected = interleave(planes);
    const isExact = samples.length === expected.length && samples.every((x, i) => x === expected[i]);
    insist(isExact, `${codec} changed the samples, with ${JSON.stringify(options)}.`);
    insist(
      packets.every((packet) => packet.length <= maxPacketBytes),
      'A packet is too long.',
    );
  },
};
