// All decoders make their frames in one place, so none may depend on what another has left there.

import { Lc3plusDecoder, Lc3plusEncoder } from 'timbrel/lc3plus';
import { test } from 'vitest';
import { expectSame, join, seeded, sine, synthesize } from '../../support/signals.js';

const MODES = [8000, 16000, 24000, 32000, 48000].flatMap((sampleRate) =>
  [1.25, 2.5, 5, 7.5, 10].slice(Number(sampleRate === 8000)).map((duration) => [sampleRate, duration]),
);

test.each(MODES)(
  'at %i Hz and %f ms, a stream with losses is the same beside another',
  (sampleRate, frameDurationMs) => {
    const options = { sampleRate, frameDurationMs };
    const encoder = new Lc3plusEncoder({ ...options, packetBytes: 24 });
    const bright = sine(sampleRate, sampleRate / 9, sampleRate / 2);
    const packets = encoder.push(join([synthesize(sampleRate, 1), bright]));
    const [alone, beside] = [false, true].map((hasNeighbour) => {
      const [decoder, other, random] = [
        new Lc3plusDecoder(options),
        new Lc3plusDecoder({ sampleRate: 48000 }),
        seeded(3),
      ];
      const noise = new Lc3plusEncoder({ sampleRate: 48000, bitrate: 32000 }).push(sine(48000, 200, 4800, 1));
      return join(
        packets.map((packet, i) => {
          if (hasNeighbour) other.decode(i % 4 ? noise[i % 9] : null);
          return decoder.decode(random() > 0.8 ? null : packet);
        }),
      );
    });
    expectSame(beside, alone);
  },
);
